using ClusterEma.Model;

namespace ClusterEma.Runs;

/// <summary>Warns of an answer whose place the bounds or chance have decided, and not the objective.</summary>
internal static class AnswerWarnings
{
    private const int MostNamed = 3;

    // How near counts as on a bound: a part of the bound's size, or of 1, or of the range, whichever fits.
    private const double Near = 1e-8;

    // So many times its start's scale is no answer that the user had in mind.
    private const double Far = 1e13;

    // A variable with fewer values than this lists its cases, and has no bound that could be wider.
    private const int FewestValues = 10;

    /// <summary>Null where no variable is on a bound.</summary>
    public static string? Bounds(Problem problem, ReadOnlySpan<double> values)
    {
        var (named, count) = (new List<string>(), 0);
        foreach (var variable in problem.Variables)
        {
            for (var i = 0; i < variable.Count; i++)
            {
                if (BoundAt(variable, i, values[i]) is { } bound && ++count <= MostNamed)
                {
                    named.Add(FormattableString.Invariant($"{problem.TitleOf(variable, i)} = {values[i]:G6} ({bound})"));
                }
            }

            values = values[variable.Count..];
        }

        var (one, rest) = (count == 1, count > MostNamed ? FormattableString.Invariant($" and {count - MostNamed:N0} more") : "");
        return count == 0 ? null
            : $"The best point lies on {(one ? "a bound" : "bounds")}: {string.Join(", ", named)}{rest}. Unless "
                + $"{(one ? "it is a real limit, a wider one" : "they are real limits, wider ones")} may give a better answer.";
    }

    /// <summary>Null unless a variable without a bound has gone very far from its start.</summary>
    public static string? Runaway(Problem problem, double[] values) =>
        problem.Space.Box.OpenRanges.Count > 0 && problem.Space.Elements().FirstOrDefault(one =>
            Math.Abs(values[one.Place]) > Far * new Axis(one.Variable, one.Element).Open?.Unit) is (var place, { } variable, var element)
            ? FormattableString.Invariant(
                $"{problem.TitleOf(variable, element)} has gone to {values[place]:G6}, so the objective may improve ")
                + "without end. Give it bounds, or a start of the right size."
            : null;

    /// <summary>Null where the best cost is not known to be a tie's.</summary>
    public static string? Plateau(Problem problem, Fitness best, Tie? tie)
    {
        if (tie is null || !Tie.AreLevel(best, tie.Fitness) || problem.Space.ValueAt(tie.Coordinate, tie.One) is not var (name, one))
        {
            return null;
        }

        var other = problem.Space.ValueAt(tie.Coordinate, tie.Other)!.Value.Value;
        var values = FormattableString.Invariant($"{name} = {one:G6} and {name} = {other:G6}");
        return $"The best point lies on a plateau, or is one of several: points with {values} have its value. If the objective hardly "
            + "responds there, a better answer may lie elsewhere; narrower bounds or a starting point help to find it.";
    }

    private static string? BoundAt(Variable variable, int element, double value)
    {
        var axis = new Axis(variable, element);
        var (min, max) = (axis.Decode(axis.Lower), axis.Decode(axis.Upper));
        if (axis.IsFixed || variable.Kind is VariableKind.Choice or VariableKind.Permutation
            || max - min < (FewestValues - 1.5) * variable.Step)
        {
            return null;
        }

        bool IsAt(double bound) => Math.Abs(value - bound)
            <= Near * Math.Min(max - min, variable.Kind == VariableKind.Log ? bound : Math.Max(1, Math.Abs(bound)));
        return IsAt(min) && double.IsFinite(variable.Min[element]) ? "min"
            : IsAt(max) && double.IsFinite(variable.Max[element]) ? "max"
            : null;
    }
}
