using ClusterEma.Algorithms.Adaptive;
using ClusterEma.Algorithms.Annealing;
using ClusterEma.Kernels;
using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Pareto;

/// <summary>The ways in which a shareholder changes its shares. Each kind is used by what it has lately gained.</summary>
internal sealed class Trades
{
    // How many of the latest trades that led towards the front are remembered, and how many sizes of their steps.
    private const int Successes = 16;
    private const int Sizes = 32;

    private readonly Box _box;
    private readonly Shareholders _members;
    private readonly Generator _random;
    private readonly int[] _plain;
    private readonly int[] _grids;
    private readonly OrderMoves[] _orders;
    private readonly int _plainKinds;
    private readonly OperatorSelector _selector;
    private readonly Rows _before;
    private readonly Rows _after;

    // In parts of a variable's range. At first they cover two powers of ten.
    private readonly double[] _sizes = [.. Enumerable.Range(0, Sizes).Select(i => 0.5 * Math.Pow(0.85, i))];
    private long _successes;
    private long _sized;
    private int _unaged;

    public Trades(Box box, Shareholders members, Generator random)
    {
        (_box, _members, _random, _plain) = (box, members, random, [.. box.OutsideOrderings]);
        (_grids, _orders) = ([.. _plain.Where(i => box.Step(i) > 0)], [.. box.Orderings.Select(keys => new OrderMoves(keys, random))]);
        _plainKinds = _plain.Length > 0 ? Enum.GetValues<Kind>().Length : 0;
        _selector = new OperatorSelector(_plainKinds + (_orders.Length > 0 ? OrderMoves.Kinds : 0), memory: 300, exploration: 0.45);
        (_before, _after) = (new Rows(box, Successes), new Rows(box, Successes));
    }

    private enum Kind
    {
        /// <summary>Balanced market: all shares move towards a neighbour, and by the difference between two others.</summary>
        Follow,

        /// <summary>Balanced market: a few shares move by the difference between any two shareholders.</summary>
        Compare,

        /// <summary>Balanced market: some shares are taken over from another shareholder.</summary>
        Exchange,

        /// <summary>Balanced market: a trade that has just paid for another shareholder is repeated.</summary>
        Imitate,

        /// <summary>Oscillating market: one share moves by about as much as has lately paid.</summary>
        Adjust,

        /// <summary>Oscillating market: one share moves at high risk, perhaps to its bound.</summary>
        Speculate,

        /// <summary>Oscillating market: as much of one share is sold as is bought of another.</summary>
        Rebalance,
    }

    /// <summary>Makes the trial a change of the member in this slot.</summary>
    public void Make(Trial trial, int parent)
    {
        var point = trial.Point.AsSpan();
        _members[parent].CopyTo(point);
        point.CopyTo(trial.Parent);
        (trial.Kind, trial.ParentFitness) = (_selector.Choose(_random), _members.FitnessAt(parent));
        if (trial.Kind >= _plainKinds)
        {
            var order = _orders[_random.Below(_orders.Length)];
            order.Take(point);
            _ = order.Make((OrderMove)(trial.Kind - _plainKinds), point, _members[_members.Near(parent)])
                || order.Make(OrderMove.Insert, point, []);
            return;
        }

        Change((Kind)trial.Kind, point, parent);
        foreach (var i in _grids)
        {
            point[i] = point[i] == trial.Parent[i] ? point[i] : _box.Snap(i, point[i]);
        }

        if (point.SequenceEqual(trial.Parent))
        {
            Speculate(point);
        }
    }

    /// <summary>Hears what a trial gained with all of its calls, and whether it dominated a member.</summary>
    public void Credit(Trial trial, double gain, bool hasLed)
    {
        // The root keeps one lucky trade from outweighing many steady ones.
        _selector.Add(trial.Kind, Math.Sqrt(gain), trial.Calls);
        if (++_unaged == Sizes)
        {
            _selector.Age(_unaged);
            _unaged = 0;
        }

        if (!hasLed || trial.Kind >= _plainKinds)
        {
            return;
        }

        if (trial.Kind != (int)Kind.Imitate)
        {
            var slot = (int)(_successes++ % Successes);
            trial.Parent.CopyTo(_before[slot]);
            trial.Point.CopyTo(_after[slot]);
        }

        if (trial.Kind >= (int)Kind.Adjust && trial.Point.AsSpan().CommonPrefixLength(trial.Parent) is var i && i < _box.Dimension)
        {
            _sizes[_sized++ % Sizes] = Math.Abs(trial.Point[i] - trial.Parent[i]) / _box.Width(i);
        }
    }

    public void Persist(Archive archive)
    {
        archive.Value(ref _successes);
        archive.Value(ref _sized);
        archive.Value(ref _unaged);
        archive.Values<double>(_sizes);
        _selector.Persist(archive);
        _before.Persist(archive);
        _after.Persist(archive);
        Array.ForEach(_orders, order => order.Persist(archive));
    }

    private void Change(Kind kind, Span<double> point, int parent)
    {
        switch (kind)
        {
            case Kind.Follow:
                var (near, scale) = (_members.Near(parent), 0.3 + (0.6 * _random.Uniform()));
                var leader = _members.Spacing.Worth(near) > 0 ? near : parent;
                Differ(point, parent, leader, _members.Near(parent), _members.Near(parent), scale, rate: 1);
                break;
            case Kind.Compare:
                var size = _random.Below(2) == 0 ? 1 : _random.Uniform();
                Differ(point, parent, parent, _members.Any(), _members.Any(), size, rate: 0.3 * _random.Uniform() * _random.Uniform());
                break;
            case Kind.Exchange:
                Exchange(point, _members[_random.Below(2) == 0 ? _members.Favourite() : _members.Near(parent)]);
                break;
            case Kind.Imitate when _successes > 0:
                Imitate(point, _random.Below((int)Math.Min(_successes, Successes)));
                break;
            case Kind.Adjust:
                Move(point, AnyShare(), UsualStep());
                break;
            case Kind.Rebalance:
                Rebalance(point);
                break;
            default:
                Speculate(point);
                break;
        }
    }

    private void Differ(Span<double> point, int parent, int leader, int plus, int minus, double scale, double rate)
    {
        var own = _members[parent];
        new Differential
        {
            Parent = own,
            Leader = _members[leader],
            Plus = _members[plus],
            Minus = _members[minus],
            Pull = scale * _random.Uniform(),
            Spread = scale,
            Rate = rate,
            Forced = AnyShare(),
        }.WriteTo(point, _box.Lower, _box.Upper, _random);
        foreach (var (first, count) in _box.Orderings)
        {
            own.Slice(first, count).CopyTo(point[first..]);
        }

        // There is nothing between two choices.
        foreach (var i in _grids)
        {
            point[i] = point[i] != own[i] && _box.Choices.Contains(i) ? _members[plus][i] : point[i];
        }
    }

    private void Exchange(Span<double> point, ReadOnlySpan<double> partner)
    {
        var (bits, halvings) = (0UL, _random.Below(3));
        for (var k = 0; k < _plain.Length; k++, bits >>= 1)
        {
            bits = k % 64 > 0 ? bits : _random.Bits() & (halvings > 0 ? _random.Bits() : ~0UL) & (halvings > 1 ? _random.Bits() : ~0UL);
            point[_plain[k]] = (bits & 1) == 1 ? partner[_plain[k]] : point[_plain[k]];
        }
    }

    // Where the trade changed a few shares, their new values are taken. Otherwise its step is.
    private void Imitate(Span<double> point, int success)
    {
        var before = _before[success];
        var after = _after[success];
        var takesValues = 2 * Differential.Changed(before, after) <= _plain.Length;
        foreach (var i in _plain)
        {
            point[i] = before[i] == after[i] ? point[i]
                : takesValues || _box.Step(i) > 0 ? after[i]
                : _box.Clamp(i, point[i] + (after[i] - before[i]));
        }
    }

    private void Speculate(Span<double> point)
    {
        do
        {
            var i = AnyShare();
            Move(point, i, _random.Below(2) == 0 ? (2 * _random.Uniform()) - 1 : _random.Normal() * Math.Exp(-1 - (6 * _random.Uniform())));
        }
        while (_random.Below(4) == 0);
    }

    private void Rebalance(Span<double> point)
    {
        var first = _random.Below(_plain.Length);
        var (bought, sold) = (_plain[first], _plain[_random.BelowExcept(_plain.Length, first)]);
        var before = point[bought];
        Move(point, bought, UsualStep());

        // A share that is at its bound cannot give more, so a few others are tried.
        for (var draw = 0; draw < 4 && (sold == bought || _box.Snap(sold, point[sold] + before - point[bought]) == point[sold]); draw++)
        {
            sold = AnyShare();
        }

        point[sold] = sold == bought ? point[sold] : _box.Snap(sold, point[sold] + before - point[bought]);
    }

    private int AnyShare() => _plain[_random.Below(_plain.Length)];

    // A remembered size, closely or loosely.
    private double UsualStep() => _sizes[_random.Below(Sizes)] * ((2 * _random.Below(2)) - 1)
        * Math.Exp((_random.Uniform() - 0.5) * (_random.Below(4) == 0 ? 0.1 : 4));

    // By a part of the range. On a grid it moves at least one value on, and turns round at a bound.
    private void Move(Span<double> point, int i, double step)
    {
        var (own, moved) = (_box.Snap(i, point[i]), _box.Snap(i, point[i] + (step * _box.Width(i))));
        if (_box.Step(i) > 0 && _box.Choices.Contains(i))
        {
            var first = _box.Snap(i, _box.Lower[i]);
            moved = first + _random.BelowExcept((int)_box.Cells(i), (int)Math.Round(own - first));
        }
        else if (moved == own && _box.Step(i) > 0)
        {
            moved = _box.Stepped(i, own, step < 0 ? -1 : 1) is var next && next != own ? next : _box.Stepped(i, own, step < 0 ? 1 : -1);
        }

        point[i] = moved == own ? _box.Snap(i, own - (step * _box.Width(i))) : moved;
    }
}
