namespace ClusterEma.Model;

/// <summary>Fills in those constraints that need no call of the objective, and leaves the others as they are.</summary>
internal delegate void CheapConstraints(ReadOnlySpan<double> values, Span<double> constraints);

/// <summary>Checks points of the box against the inequalities that cost nothing. One thread uses an instance at a time.</summary>
internal sealed class Precheck(SearchSpace space, IReadOnlyList<Constraint> constraints, CheapConstraints compute)
{
    // Stands for the excess of a constraint that gives no number.
    private const double Undefined = 1e30;

    // Where other constraints need a call, this puts a point that was not worth one behind all that had one.
    private const double BehindAllCalled = 1e100;

    // Moving a point takes slopes, at a check for each variable.
    private const int MostMoved = 2000;
    private const int MostMoves = 60;
    private const int ExactMoves = 6;
    private const double SlopeStep = 1e-7;
    private const double LeastMove = 1e-13;

    private readonly int[] _checked = [.. Enumerable.Range(0, constraints.Count).Where(i => constraints[i].IsPrechecked)];
    private readonly double[] _values = new double[space.ValueCount];
    private readonly double[] _numbers = new double[constraints.Count];

    /// <summary>The constraints' numbers at the point last checked; NaN where they need a call.</summary>
    public ReadOnlySpan<double> Numbers => _numbers;

    /// <summary>The place in the ordering of a point that breaks a constraint, or null for one that is worth a call.</summary>
    public Fitness? Reject(ReadOnlySpan<double> point)
    {
        space.Decode(point, _values);
        return RejectValues(_values);
    }

    public Fitness? RejectValues(ReadOnlySpan<double> values)
    {
        Array.Fill(_numbers, double.NaN);
        try
        {
            compute(values, _numbers);
        }
        catch (Exception)
        {
            // What was not computed counts as broken: the evaluation would fail in the same way, but after the call.
        }

        var violation = 0.0;
        foreach (var i in _checked)
        {
            violation += Math.Max(0, Excess(i));
        }

        return violation > 0 ? Fitness.Rejected(violation * (_checked.Length < _numbers.Length ? BehindAllCalled : 1)) : null;
    }

    /// <summary>The constraint that the point last checked breaks most, and by how much.</summary>
    public (string Name, double Excess) Worst() => _checked.MaxBy(Excess) is var i ? (constraints[i].Name, Excess(i)) : default;

    /// <summary>
    /// Moves the continuous variables a short way until the point passes, by Newton steps. False where it still does not.
    /// </summary>
    public bool MoveInside(Span<double> point)
    {
        var box = space.Box;
        for (var move = 0; Reject(point) is not null; move++)
        {
            var (worst, direction) = (_checked.MaxBy(Excess), new double[Math.Min(box.Dimension, MostMoved)]);
            var (excess, squares) = (Excess(worst), 0.0);
            for (var i = 0; i < direction.Length && move < MostMoves; i++)
            {
                var (at, step) = (point[i], SlopeStep * (box.Upper[i] - point[i] > point[i] - box.Lower[i] ? 1 : -1));
                point[i] = at + (step * box.Width(i));
                Reject(point);
                point[i] = at;
                var slope = box.Step(i) > 0 ? 0 : (Excess(worst) - excess) / step;
                direction[i] = at == (slope > 0 ? box.Lower[i] : box.Upper[i]) ? 0 : slope;
                squares += direction[i] * direction[i];
            }

            if (!(squares > 0 && double.IsFinite(squares)))
            {
                return false;
            }

            // Where constraints meet at a sharp angle, exact steps would only zigzag between them, so later ones overshoot.
            var length = (excess / squares * (move < ExactMoves ? 1.001 : 1.8)) + (LeastMove / Math.Sqrt(squares));
            for (var i = 0; i < direction.Length; i++)
            {
                point[i] = box.Clamp(i, point[i] - (length * direction[i] * box.Width(i)));
            }
        }

        return true;
    }

    /// <summary>A constraint's number at the point last checked, and a very large one where it has none.</summary>
    public double Excess(int constraint) => double.IsFinite(_numbers[constraint]) ? Math.Min(_numbers[constraint], Undefined) : Undefined;
}
