using ClusterEma.Input;
using ClusterEma.Model;

namespace ClusterEma;

/// <summary>How one constraint stands at a point.</summary>
public sealed record ConstraintValue
{
    internal ConstraintValue(string name, bool isEquality, double value, double slack) =>
        (Name, IsEquality, Value, Slack) = (name, isEquality, value, slack);

    /// <summary>The constraint as the user wrote or named it.</summary>
    public string Name { get; }

    /// <summary>Whether it is an equality.</summary>
    public bool IsEquality { get; }

    /// <summary>The excess of an inequality, which holds at 0 and below, or the difference between an equality's sides.</summary>
    public double Value { get; }

    /// <summary>How far it is inside its limit; negative where it is broken.</summary>
    public double Slack { get; }

    /// <summary>Whether it holds.</summary>
    public bool IsSatisfied => Slack >= 0;
}

/// <summary>A point and its evaluation, in the user's terms.</summary>
public sealed class Solution
{
    internal Solution()
    {
    }

    /// <summary>The objective's value, in the user's sense also when maximizing. With several, the first.</summary>
    public double Value { get; internal init; }

    /// <summary>The value of each objective, in the order of the problem's <see cref="Problem.Goals"/>.</summary>
    public IReadOnlyList<double> Values { get => field ?? [Value]; internal init; }

    /// <summary>The named values: a file's lets that depend on variables, and the outputs of a program or a response.</summary>
    public IReadOnlyList<VariableValue> Outputs { get; internal init; } = [];

    /// <summary>For the best point of a finished fit. Otherwise null.</summary>
    public FitSummary? Fit { get; internal set; }

    /// <summary>
    /// What holds the best point of a finished run back, where formulas give that without a call. Otherwise null: see
    /// <see cref="Explanation"/>.
    /// </summary>
    public IReadOnlyList<Binding>? Binding { get; internal set; }

    /// <summary>Under noise <see cref="Value"/> is a mean of fresh evaluations, and this is its standard error. Otherwise null.</summary>
    public double? StandardError { get; internal init; }

    /// <summary>
    /// The sum of the amounts by which constraints are broken; infinite where the evaluation failed. An equality that is judged relative
    /// to its sides counts in parts of them.
    /// </summary>
    public double Violation { get; internal init; }

    /// <summary>Whether every constraint holds.</summary>
    public bool IsFeasible => Violation == 0;

    /// <summary>The variables, in the problem's order.</summary>
    public IReadOnlyList<VariableValue> Variables { get; internal init; } = [];

    /// <summary>The constraints, in the problem's order.</summary>
    public IReadOnlyList<ConstraintValue> Constraints { get; internal init; } = [];

    private Layout Layout => field ??= new(Variables.Select(variable => (variable.Name, variable.Shape, variable.Numbers.Count)));

    /// <summary>The value of a variable that is no vector; for a choice between labels, its index from 0.</summary>
    /// <exception cref="InputException">There is no such variable.</exception>
    public double this[string name] => Variables[Layout.FindSingle(name).Variable].Numbers[0];

    /// <summary>The numbers of one of the <see cref="Outputs"/>.</summary>
    /// <exception cref="InputException">There is no such output.</exception>
    public IReadOnlyList<double> Output(string name) => Outputs.FirstOrDefault(output => output.Name == name)?.Numbers
        ?? throw new InputException($"There is no output '{name}'.{Spelling.HintOrList(name, [.. Outputs.Select(output => output.Name)])}");

    /// <summary>The numbers of a vector.</summary>
    /// <exception cref="InputException">There is no such variable.</exception>
    public IReadOnlyList<double> Vector(string name) => Variables[Layout.Find(name).Variable].Numbers;

    /// <summary>The numbers of a matrix, by row and column from 0.</summary>
    /// <exception cref="InputException">There is no such matrix.</exception>
    public double[,] Matrix(string name) => Shape.Matrix(name, Layout.Find(name).Shape, [.. Vector(name)]);

    /// <summary>The label that a choice between labels has taken.</summary>
    /// <exception cref="InputException">There is no such variable.</exception>
    public string Label(string name) => Variables[Layout.FindSingle(name).Variable].Labels?[0] ?? throw Layout.NoLabels(name);

    /// <summary>Every variable's numbers in the problem's order, as <see cref="RunOptions.StartingPoints"/> takes them.</summary>
    public double[] ToArray() => [.. Variables.SelectMany(variable => variable.Numbers)];

    /// <summary>Describes the user's <paramref name="values"/> and their row of <see cref="Model.Outputs"/>.</summary>
    internal static Solution Of(
        Problem problem, double[] values, double[] outputs, double? standardError = null, OutputValues? named = null)
    {
        var variables = new List<VariableValue>();
        var first = 0;
        foreach (var variable in problem.Variables)
        {
            var numbers = values[first..(first += variable.Count)];
            var labels = variable.Labels is { } options ? Array.ConvertAll(numbers, index => options[(int)index]) : null;
            var (names, isOrder) = (problem.IndexNames.GetValueOrDefault(variable.Name, []), variable.Kind == VariableKind.Permutation);
            variables.Add(new VariableValue(variable.Name, variable.Shape, numbers, labels)
            {
                IndexNames = isOrder ? [] : names,
                ItemNames = isOrder ? names.FirstOrDefault() : null,
            });
        }

        return new Solution
        {
            Value = outputs[0],
            Values = outputs[..problem.Layout.Objectives],
            Outputs = problem.NamedValuesAt(values, named),
            StandardError = standardError,
            Violation = problem.Judge(outputs).Violation,
            Variables = variables,
            Constraints = [.. problem.Constraints.Select((c, i) =>
                new ConstraintValue(
                    c.Name, c.IsEquality, outputs[problem.Layout.FirstConstraint + i], problem.Limits.SlackIn(outputs, i)))],
        };
    }

    /// <summary>The row of <see cref="Model.Outputs"/> that it describes, without residuals.</summary>
    /// <exception cref="InputException">It belongs to a problem with other constraints.</exception>
    internal double[] RowIn(Problem problem)
    {
        if (!Constraints.Select(own => own.Name).SequenceEqual(problem.Constraints.Select(constraint => constraint.Name)))
        {
            throw new InputException("It belongs to a problem with other constraints.");
        }

        if (Values.Count != problem.Layout.Objectives)
        {
            throw new InputException("It belongs to a problem with other objectives.");
        }

        // An equality's slack is what its difference leaves of its size's tolerance.
        var sizes = Constraints.Where((_, i) => problem.Constraints[i].HasMeasuredSize).Select(equality =>
            Math.Clamp((equality.Slack + Math.Abs(equality.Value)) / problem.Tolerance, 1e-300, 1));
        return [.. Values, .. Constraints.Select(constraint => constraint.Value), .. sizes];
    }

    /// <summary>Those of its <see cref="Outputs"/> that the user's code gave.</summary>
    internal OutputValues? NamedIn(Problem problem)
    {
        double[]? Find(string name) => Outputs.FirstOrDefault(output => output.Name == name)?.Numbers.ToArray();
        return problem.NamedOutputs.Select(Find).OfType<double[]>().ToArray() is [_, ..] found && found.Length == problem.NamedOutputs.Count
            ? new([], found)
            : null;
    }

    /// <summary>Evaluates one point, which must be within the bounds and on the grids.</summary>
    internal static Solution At(Problem problem, double[] values, out Exception? failure, Action<string>? keepFolder = null)
    {
        problem.Space.Validate(values);
        var outputs = new Outputs(1, problem.Layout);
        using var evaluator = problem.CreateEvaluator();
        evaluator.Evaluate(Points.Single(values), outputs);
        failure = outputs.TakeError(0);
        if (keepFolder is not null && evaluator.TakeFolder() is { } folder)
        {
            keepFolder(folder);
        }

        return Of(problem, values, outputs.Row(0).ToArray(), named: outputs.Named(0));
    }
}
