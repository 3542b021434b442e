namespace ClusterEma.Model;

/// <summary>A condition on one of an evaluation's numbers: at most 0, or for an equality close enough to 0.</summary>
internal sealed record Constraint(string Name, bool IsEquality = false)
{
    /// <summary>What an equality's tolerance is a part of: the size of its sides where that is below 1, and otherwise 1.</summary>
    public double Size { get; init; } = 1;

    /// <summary>Whether each evaluation measures the size, in place of <see cref="Size"/>.</summary>
    public bool HasMeasuredSize { get; init; }

    /// <summary>Whether it is an inequality that needs no call of a costly objective, and so is checked before one.</summary>
    public bool IsPrechecked { get; init; }

    /// <summary>The size of an equality that has this number as one side. 0 has no size, so it is judged absolutely.</summary>
    public static double SizeOf(double side) => Math.Abs(side) is > 0 and < 1 and var size ? size : 1;
}

/// <summary>What a problem's constraints demand of a row of outputs.</summary>
internal sealed class Limits
{
    private readonly IReadOnlyList<Constraint> _constraints;
    private readonly double[] _sizes;

    // Where a row holds each constraint's measured size, or -1.
    private readonly int[] _sizePlaces;

    public Limits(IReadOnlyList<Constraint> constraints, double tolerance, int objectives = 1, int residuals = 0)
    {
        var sizes = constraints.Count(constraint => constraint.HasMeasuredSize);
        (_constraints, Layout) = (constraints, new(constraints.Count) { Objectives = objectives, Sizes = sizes, Residuals = residuals });
        var next = Layout.FirstSize;
        (IsEquality, _sizes, Tolerance) = ([.. constraints.Select(c => c.IsEquality)], [.. constraints.Select(c => c.Size)], tolerance);
        IsPrechecked = [.. constraints.Select(constraint => constraint.IsPrechecked)];
        _sizePlaces = [.. constraints.Select(constraint => constraint.HasMeasuredSize ? next++ : -1)];
    }

    public static Limits None { get; } = new([], 0);

    public OutputLayout Layout { get; }

    public bool[] IsEquality { get; }

    public bool[] IsPrechecked { get; }

    public double Tolerance { get; }

    public int Count => IsEquality.Length;

    public bool HasEqualities => IsEquality.Contains(true);

    /// <summary>The same demands, of a row with one objective and no residuals.</summary>
    public Limits OfValueAlone() => new(_constraints, Tolerance);

    /// <summary>Whether this is an equality that may be judged relative to its sides.</summary>
    public bool IsRelative(int constraint) => _sizePlaces[constraint] >= 0 || _sizes[constraint] < 1;

    /// <summary>See <see cref="Constraint.Size"/>. It is 1 for an inequality.</summary>
    public double SizeIn(ReadOnlySpan<double> row, int constraint) =>
        _sizePlaces[constraint] is >= 0 and var place ? row[place] : _sizes[constraint];

    /// <summary>How far a constraint is inside its limit, in its own units; negative outside.</summary>
    public double SlackIn(ReadOnlySpan<double> row, int constraint) => IsEquality[constraint]
        ? (Tolerance * SizeIn(row, constraint)) - Math.Abs(row[Layout.FirstConstraint + constraint])
        : 0 - row[Layout.FirstConstraint + constraint];

    /// <summary>
    /// The sum of the amounts by which constraints are broken, each in parts of its size. Infinite where one is not finite,
    /// or a further objective is not.
    /// </summary>
    public double ViolationIn(ReadOnlySpan<double> row)
    {
        var violation = 0.0;
        for (var j = 1; j < Layout.Objectives; j++)
        {
            if (!double.IsFinite(row[j]))
            {
                return double.PositiveInfinity;
            }
        }

        for (var i = 0; i < IsEquality.Length; i++)
        {
            if (!double.IsFinite(row[Layout.FirstConstraint + i]))
            {
                return double.PositiveInfinity;
            }

            var excess = -SlackIn(row, i);
            violation = excess <= 0 ? violation : Math.Min(violation + (excess / SizeIn(row, i)), double.MaxValue);
        }

        return violation;
    }
}
