using ClusterEma.Kernels;
using ClusterEma.Model;

namespace ClusterEma.Algorithms.Elites;

/// <summary>A way to make the start of a new descent out of elites.</summary>
internal enum Restart
{
    /// <summary>A random point, which owes nothing to them.</summary>
    Fresh,

    /// <summary>An elite with a few variables drawn anew, or moved to their neighbours on a grid.</summary>
    Hop,

    /// <summary>An elite with a block of neighbouring variables drawn anew.</summary>
    BlockHop,

    /// <summary>An elite with all variables moved a little.</summary>
    Shake,

    /// <summary>An elite with some variables taken from another.</summary>
    Mix,

    /// <summary>An elite with some variables moved by the difference between two others.</summary>
    Difference,

    /// <summary>A point on the line between two elites.</summary>
    Between,
}

/// <summary>Makes the points of each kind of <see cref="Restart"/>.</summary>
internal sealed class Recombination(Box box, ElitePool elites, Generator random)
{
    public const int Kinds = 7;

    // The chances that a hop steps along a grid, where there is one, and that it changes one more variable.
    private const double GridHops = 0.7;
    private const double OneMore = 0.6;

    private readonly int[] _onGrid = [.. Enumerable.Range(0, box.Dimension).Where(i => box.Step(i) > 0)];

    /// <summary>Makes a point from the elite of this rank. A kind that needs a second elite is a hop where there is none.</summary>
    public void Make(Restart kind, int parent, Span<double> point)
    {
        elites[parent].CopyTo(point);
        var other = elites[random.BelowExcept(elites.Count, parent)];
        switch (kind)
        {
            case Restart.Fresh:
                Moves.Scatter(point, box.Lower, box.Upper, random);
                break;
            case Restart.BlockHop:
                HopBlock(point);
                break;
            case Restart.Shake:
                Shake(point);
                break;
            case Restart.Mix when elites.Count > 1:
                Shift(point, elites[parent], other, elites[parent]);
                break;
            case Restart.Difference when elites.Count > 2:
                Shift(point, elites[parent], elites[random.Below(elites.Count)], other);
                break;
            case Restart.Between when elites.Count > 1:
                Moves.Blend(point, elites[parent], other, 0.25 + (0.5 * random.Uniform()), box.Lower, box.Upper, random);
                break;
            default:
                Hop(point);
                break;
        }
    }

    private void Hop(Span<double> point)
    {
        var onGrid = _onGrid.Length > 0 && random.Uniform() < GridHops;
        var direction = random.Below(2) == 0 ? 1 : -1;
        do
        {
            var i = onGrid ? _onGrid[random.Below(_onGrid.Length)] : random.Below(box.Dimension);
            direction *= random.Below(3) == 0 ? -1 : 1;

            // Drawn from beyond the range, half of the new values fall on a bound, where constrained optima often lie.
            var anywhere = box.Lower[i] + (((2 * random.Uniform()) - 0.5) * box.Width(i));
            point[i] = box.Choices.Contains(i) ? box.Lower[i] + (random.Uniform() * box.Width(i))
                : onGrid ? box.Stepped(i, point[i], direction)
                : box.Clamp(i, anywhere);
        }
        while (random.Uniform() < OneMore);
    }

    private void HopBlock(Span<double> point)
    {
        var size = 1 + random.Below(Patch.LargestBlock);
        var first = random.Below(box.Dimension) / size * size;
        for (var i = first; i < Math.Min(first + size, box.Dimension); i++)
        {
            point[i] = box.Lower[i] + (random.Uniform() * box.Width(i));
        }
    }

    private void Shake(Span<double> point)
    {
        var size = 0.2 * Math.Exp(-2 * random.Uniform());
        for (var i = 0; i < box.Dimension; i++)
        {
            point[i] = box.Clamp(i, point[i] + (size * box.Width(i) * random.Normal()));
        }
    }

    // Adds the difference in a few of the variables in which it is large.
    private void Shift(Span<double> point, ReadOnlySpan<double> parent, ReadOnlySpan<double> plus, ReadOnlySpan<double> minus)
    {
        do
        {
            var i = random.Below(box.Dimension);
            for (var tries = 0; tries < box.Dimension && Math.Abs(plus[i] - minus[i]) < 0.05 * box.Width(i); tries++)
            {
                i = random.Below(box.Dimension);
            }

            point[i] = box.Clamp(i, parent[i] - minus[i] + plus[i]);
        }
        while (random.Uniform() < OneMore);
    }
}
