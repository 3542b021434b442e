using ClusterEma.Model;

namespace ClusterEma.Storage;

/// <summary>What one evaluation gave.</summary>
/// <param name="Values">The user's values of the variables.</param>
/// <param name="Row">The row of <see cref="Outputs"/>, which begins with the objective and the constraints.</param>
/// <param name="Named">The numbers of each of the program's outputs; empty where it gave none.</param>
/// <param name="IsFeasible">Whether it worked and every constraint holds.</param>
/// <param name="Failure">Why it failed, or null.</param>
/// <param name="Seconds">How long it took.</param>
internal sealed record RecordedEvaluation(double[] Values, double[] Row, double[][] Named, bool IsFeasible, string? Failure, double Seconds)
{
    /// <summary>The evaluation in one row of <paramref name="outputs"/>. It shares no array with them.</summary>
    public static RecordedEvaluation Of(Problem problem, double[] values, in Outputs outputs, int point, double seconds)
    {
        var row = outputs.Row(point);
        var fitness = problem.Judge(row);
        var failure = fitness.IsFailed ? outputs.ErrorAt(point)?.Message ?? problem.DescribeFailure(row) : null;
        var named = Array.ConvertAll(outputs.Named(point)?.Numbers ?? [], numbers => numbers.ToArray());
        return new(values, [.. row], named, fitness.IsFeasible, failure, seconds);
    }
}

/// <summary>A variable's columns: one, or one for each element of a vector. <paramref name="Labels"/> are those of a choice.</summary>
internal sealed record VariableColumns(string[] Names, string[]? Labels);

/// <summary>What the numbers of a <see cref="RecordedEvaluation"/> are called, so that a reader needs no problem.</summary>
internal sealed record RecordColumns(VariableColumns[] Variables, string[] Constraints, string[] Outputs)
{
    /// <summary>Those of a trade-off. Empty where there is one objective.</summary>
    public string[] Objectives { get; init; } = [];

    public OutputLayout Layout => new(Constraints.Length) { Objectives = Math.Max(1, Objectives.Length) };

    public static RecordColumns Of(Problem problem) => new(
        [.. problem.Variables.Select(one => new VariableColumns([.. Enumerable.Range(0, one.Count).Select(one.ElementName)], one.Labels))],
        [.. problem.Constraints.Select(constraint => constraint.Name)],
        [.. problem.NamedOutputs])
    {
        Objectives = [.. problem.Goals.Select(goal => goal.Name)],
    };
}

/// <summary>Part of a run's record, in the order in which the evaluations ended.</summary>
/// <param name="Columns">Null where nothing has been recorded.</param>
/// <param name="Evaluations">A few megabytes of them at most.</param>
/// <param name="Next">Where the next page begins; null on the last.</param>
/// <param name="Damaged">How many evaluations of this page are left out because they do not match their checksums.</param>
internal sealed record RecordPage(RecordColumns? Columns, IReadOnlyList<RecordedEvaluation> Evaluations, int? Next, int Damaged);
