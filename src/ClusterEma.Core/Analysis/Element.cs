using ClusterEma.Model;

namespace ClusterEma.Analysis;

/// <summary>One of a point's values that the search may change.</summary>
/// <param name="Place">Among the point's values.</param>
/// <param name="Variable">Whose it is.</param>
/// <param name="Index">Among that variable's elements.</param>
/// <param name="Value">At the point.</param>
internal sealed record Element(int Place, Variable Variable, int Index, double Value)
{
    public Axis Axis => new(Variable, Index);

    public double Min => Variable.Min[Index];

    public double Max => Variable.Max[Index];

    /// <summary>A change that would be large, whatever the value is.</summary>
    public double Span => Axis.Open is { } open ? Math.Max(Math.Abs(Value), 10 * open.Unit)
        : Variable.IsOnLogScale ? Math.Min(Value, Max - Min)
        : Max - Min;

    /// <summary>The same, but less where the value is small beside its bounds.</summary>
    public double Size => Math.Min(Span, Math.Max(Math.Abs(Value), Math.Min(Span / 100, 1)));

    /// <summary>Those that are not fixed, apart from the items of permutations.</summary>
    public static IEnumerable<Element> Of(Problem problem, double[] values) => problem.Space.Elements()
        .Select(one => new Element(one.Place, one.Variable, one.Element, values[one.Place]))
        .Where(element => element.Variable.Kind != VariableKind.Permutation && !element.Axis.IsFixed);

    public string Title(Problem problem) => problem.TitleOf(Variable, Index);

    /// <summary>-1 where it is within so much of its min, 1 of its max, and else 0.</summary>
    public int Side(double gap) => Value - Min <= gap ? -1 : Max - Value <= gap ? 1 : 0;

    public double[] Moved(double[] values, double value)
    {
        double[] moved = [.. values];
        moved[Place] = value;
        return moved;
    }

    /// <summary>Two values for measuring a slope: a step to each side, or beside a bound two steps inwards.</summary>
    public double[] Beside(double step) => Math.Min(step, (Max - Min) / 4) switch
    {
        var own when Value - own < Min => [Value + own, Value + (2 * own)],
        var own when Value + own > Max => [Value - own, Value - (2 * own)],
        var own => [Value + own, Value - own],
    };

    /// <summary>The slope of a parabola through three outputs, and the difference between the two chords from the first.</summary>
    public (double Slope, double Bend) Slope(double[] beside, double own, double first, double second)
    {
        var (a, b) = (beside[0] - Value, beside[1] - Value);
        var (overA, overB) = ((first - own) / a, (second - own) / b);
        return (((overA * b) - (overB * a)) / (b - a), overA - overB);
    }
}
