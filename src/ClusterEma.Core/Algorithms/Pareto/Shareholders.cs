using ClusterEma.Fronts;
using ClusterEma.Kernels;
using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Pareto;

/// <summary>
/// The population of <see cref="ParetoMarket"/>. Each newcomer pushes out whoever has the least <see cref="Spacing.Worth"/>, perhaps
/// itself. The ends of the front stay, and points outside the island's own part of it count for less.
/// </summary>
internal sealed class Shareholders
{
    // What a point's worth counts for at an end, and outside the island's part.
    private const double EndWeight = 1e6;
    private const double OutsideWeight = 0.1;

    // What a gain in spread counts for, beside one towards the front.
    private const double SpreadCredit = 0.1;

    // A neighbour is the nearest of so many random members.
    private const int NeighbourDraws = 4;

    private readonly AlgorithmSetup _setup;
    private readonly Generator _random;
    private readonly Rows _points;
    private readonly double[] _rows;
    private readonly double[] _weights;
    private readonly double[] _costs;
    private readonly int _width;

    // The slots up to Count are taken, apart from this one.
    private int _free;
    private int _count;
    private int _untilRescale;

    public Shareholders(AlgorithmSetup setup, int most, Generator random)
    {
        (_setup, _random, _points, _width) = (setup, random, new Rows(setup.Box, most + 1), setup.Limits.Layout.FirstResidual);
        (_rows, _weights, _costs) = (new double[(most + 1) * _width], new double[Lanes.Padded(most + 1)], new double[Objectives]);
        Spacing = new Spacing(most + 1, Objectives);
    }

    public Spacing Spacing { get; }

    public int Count => _count;

    public int Objectives => _setup.Signs.Length;

    public IEnumerable<int> Slots => Enumerable.Range(0, _count + 1).Where(slot => slot != _free);

    public Span<double> this[int slot] => _points[slot];

    public Fitness FitnessAt(int slot) => _points.Fitness[slot];

    /// <summary>A member's objectives and constraints.</summary>
    public ReadOnlySpan<double> RowAt(int slot) => _rows.AsSpan(slot * _width, _width);

    /// <summary>Every objective's cost, good until the next call.</summary>
    public ReadOnlySpan<double> CostsOf(Fitness fitness, ReadOnlySpan<double> row)
    {
        _costs[0] = fitness.Cost;
        for (var j = 1; j < _costs.Length; j++)
        {
            _costs[j] = _setup.Signs[j] * row[j];
        }

        return _costs;
    }

    /// <summary>Keeps up to <paramref name="size"/> members. Returns what the point gained them, in parts of the front's ranges.</summary>
    public double Admit(ReadOnlySpan<double> point, Fitness fitness, ReadOnlySpan<double> row, int size)
    {
        if (--_untilRescale < 0)
        {
            Rescale();
        }

        var slot = _free;
        if (!Spacing.TryAdd(slot, CostsOf(fitness, row), fitness.Violation, hasRoom: _count < size))
        {
            return 0;
        }

        _weights[slot] = WeightOf(slot);
        var (leaver, gain) = (_count < size ? -1 : Spacing.Worst(_weights), Spacing.Lead);
        if (leaver != slot)
        {
            _points.Set(slot, point, fitness);
            row[..Math.Min(row.Length, _width)].CopyTo(_rows.AsSpan(slot * _width));
            gain += SpreadCredit * Math.Max(0, Distance(slot) - (leaver < 0 ? 0 : Distance(leaver)));
        }

        if (leaver >= 0)
        {
            Spacing.Remove(leaver);
        }

        _free = leaver >= 0 ? leaver : ++_count;
        return Math.Min(gain, 1);
    }

    public int Any() => _random.Below(_count) is var slot && slot >= _free ? slot + 1 : slot;

    /// <summary>The better of two random members, so that ends and gaps are worked on most.</summary>
    public int Favourite()
    {
        var (one, other) = (Any(), Any());
        return Standing(other) > Standing(one) ? other : one;
    }

    /// <summary>A member that is near another on the front.</summary>
    public int Near(int slot)
    {
        var (nearest, least) = (Any(), double.PositiveInfinity);
        for (var draw = 0; draw < NeighbourDraws && Spacing.IsFeasible(slot); draw++)
        {
            var (other, square) = (Any(), 0.0);
            for (var j = 0; j < _costs.Length; j++)
            {
                var gap = Spacing.Scaled(other, j) - Spacing.Scaled(slot, j);
                square += gap * gap;
            }

            (nearest, least) = square < least && other != slot ? (other, square) : (nearest, least);
        }

        return nearest;
    }

    public void Persist(Archive archive)
    {
        archive.Value(ref _free);
        archive.Value(ref _count);
        archive.Value(ref _untilRescale);
        _points.Persist(archive, _count + 1);
        archive.Values(_rows.AsSpan(0, (_count + 1) * _width));
        archive.Values<double>(_weights);
        Spacing.Persist(archive);
    }

    private double Distance(int slot) => Math.Sqrt(Math.Clamp(Spacing.Worth(slot), 0, 1));

    private double Standing(int slot) => Spacing.Worth(slot) is var worth && worth > 0 ? worth * _weights[slot] : worth;

    // The islands share the front in even strips, from the first objective's end to the last one's.
    private double WeightOf(int slot)
    {
        if (_setup.Islands == 1 || !Spacing.IsFeasible(slot) || Objectives == 1)
        {
            return 1;
        }

        var place = (1 + Spacing.Scaled(slot, 0) - Spacing.Scaled(slot, Objectives - 1)) / 2;
        return (int)Math.Clamp(place * _setup.Islands, 0, _setup.Islands - 1) == _setup.Island ? 1 : OutsideWeight;
    }

    private void Rescale()
    {
        _untilRescale = _count;
        Spacing.Rescale();
        for (var slot = 0; slot <= _count; slot++)
        {
            _weights[slot] = WeightOf(slot);
        }

        // With two objectives the best in one is also the best in all others.
        for (var end = 0; end < (Objectives > 2 ? 2 : 1) * Objectives; end++)
        {
            var (best, least) = (_free, double.PositiveInfinity);
            for (var slot = 0; slot <= _count; slot++)
            {
                var cost = 0.0;
                for (var j = 0; j < Objectives; j++)
                {
                    cost += (j == end % Objectives) == (end < Objectives) ? Spacing.Scaled(slot, j) : 0;
                }

                (best, least) = cost < least && Spacing.Worth(slot) > 0 ? (slot, cost) : (best, least);
            }

            _weights[best] *= _weights[best] > 1 ? 1 : EndWeight;
        }
    }
}
