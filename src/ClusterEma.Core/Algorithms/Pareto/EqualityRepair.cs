using System.Runtime.InteropServices;
using ClusterEma.Kernels;
using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Pareto;

/// <summary>
/// Keeps trades on the equality constraints, which they would otherwise never meet. It measures the equalities' slopes at one member,
/// and moves each trial onto the planes that those predict. That is exact where they are linear. Otherwise the trial is evaluated and
/// moved again, with slopes that its own steps correct (Broyden 1965).
/// </summary>
internal sealed class EqualityRepair : IAdviser
{
    private const int MostCalls = 6;
    private const double SlopeStep = 1e-6;
    private const int MostNumbers = 100_000;

    private readonly Box _box;
    private readonly Limits _limits;
    private readonly Shareholders _members;
    private readonly Generator _random;
    private readonly int[] _equalities;
    private readonly int[] _free;

    // As Planes has them: for each equality its slopes, and then its value at 0.
    private readonly double[] _slopes;
    private readonly double[] _working;
    private readonly Planes _planes;

    // Where slopes are being measured, and the equalities' values there.
    private readonly double[] _origin;
    private readonly double[] _values;
    private int _asked;
    private int _answered;
    private long _nextMeasuring;
    private bool _hasSlopes;
    private bool _hasMissed;

    public EqualityRepair(AlgorithmSetup setup, Shareholders members, Generator random)
    {
        (_box, _limits, _members, _random) = (setup.Box, setup.Limits, members, random);
        _equalities = [.. Enumerable.Range(0, _limits.Count).Where(i => _limits.IsEquality[i]).Select(i => _limits.Layout.Objectives + i)];
        _free = [.. Enumerable.Range(0, _box.Dimension).Where(i => _box.Step(i) == 0)];
        (_slopes, _working) = (new double[_equalities.Length * Width], new double[_equalities.Length * Width]);
        (_planes, _origin, _values) = (new Planes(_box, _working), new double[_box.Stride], new double[_equalities.Length]);
        _asked = _answered = _box.Dimension;
    }

    private int Width => _box.Stride + 1;

    public static bool Suits(AlgorithmSetup setup) => setup.Limits.IsEquality.Count(isEquality => isEquality) is > 0 and var count
        && (long)count * Math.Max(count, setup.Box.Dimension) <= MostNumbers
        && Enumerable.Range(0, setup.Box.Dimension).Count(i => setup.Box.Step(i) == 0) >= count;

    /// <summary>Proposes the points that measure the slopes: at first, and now and then while they miss.</summary>
    public bool TryPropose(Trial trial, long spent)
    {
        if (_answered == _box.Dimension && spent >= _nextMeasuring && (_hasMissed || !_hasSlopes)
            && _members.Favourite() is var slot && _members.FitnessAt(slot) is { IsFailed: false, IsRejected: false })
        {
            _members[slot].CopyTo(_origin);
            Read(_members.RowAt(slot), _values);
            (_asked, _answered, _hasMissed, _nextMeasuring) = (0, 0, false, Math.Max(spent * 5 / 4, spent + (30L * _box.Dimension)));
        }

        if (_asked == _box.Dimension)
        {
            return false;
        }

        var i = trial.Tag = _asked++;
        var inwards = _box.Upper[i] - _origin[i] > _origin[i] - _box.Lower[i] ? 1 : -1;
        _origin.CopyTo(trial.Point, 0);
        trial.Point[i] = _box.Step(i) > 0 ? _box.Stepped(i, _origin[i], inwards) : _origin[i] + (inwards * SlopeStep * _box.Width(i));
        return true;
    }

    public void Observe(Trial? own, ReadOnlySpan<double> point, Fitness fitness, ReadOnlySpan<double> row, double gain)
    {
        if (own is not { Tag: var i })
        {
            return;
        }

        for (var k = 0; k < _equalities.Length; k++)
        {
            var slope = (row[_equalities[k]] - _values[k]) / (point[i] - _box.Snap(i, _origin[i]));
            _slopes[(k * Width) + i] = double.IsFinite(slope) ? slope : _slopes[(k * Width) + i];
        }

        _hasSlopes |= ++_answered == _box.Dimension;
    }

    /// <summary>Moves a change of a member onto the planes through that member.</summary>
    public void Settle(Span<double> point, int parent)
    {
        if (_hasSlopes && _members.FitnessAt(parent) is { IsFailed: false, IsRejected: false })
        {
            _slopes.CopyTo(_working, 0);
            Through(_members[parent], _members.RowAt(parent));
            _planes.Settle(point, _random);
        }
    }

    /// <summary>Moves an evaluated trial nearer to the equalities. False where it meets them, or is not worth another call.</summary>
    public bool Mend(Trial trial, Fitness fitness, ReadOnlySpan<double> row)
    {
        var miss = 0.0;
        foreach (var place in _equalities)
        {
            miss += Math.Max(0, -_limits.SlackIn(row, place - _limits.Layout.Objectives));
        }

        _hasMissed |= miss > 0 && _hasSlopes;

        // The list holds the trial's own planes, the point at which they were last corrected, and its miss there.
        var state = trial.Repairing;
        if (!_hasSlopes || !(miss > 0) || fitness.IsFailed || trial.Calls >= MostCalls || (trial.Calls > 1 && miss > state[^1] / 2))
        {
            return false;
        }

        _slopes.CopyTo(_working, 0);
        if (trial.Calls > 1)
        {
            state.CopyTo(0, _working, 0, _working.Length);
            Correct(trial.Point, CollectionsMarshal.AsSpan(state)[_working.Length..], row);
        }

        Through(trial.Point, row);
        state.Clear();
        state.AddRange(_working);
        state.AddRange(trial.Point);
        state.Add(miss);

        // The same variables move each time, so that the corrected slopes apply.
        trial.Tag = trial.Calls == 1 ? (int)(_random.Bits() >> 33) : trial.Tag;
        _planes.Settle(trial.Point, new Generator((ulong)trial.Tag), _free[trial.Tag % _free.Length]);
        return true;
    }

    public void Persist(Archive archive)
    {
        archive.Value(ref _asked);
        archive.Value(ref _answered);
        archive.Value(ref _nextMeasuring);
        archive.Value(ref _hasSlopes);
        archive.Value(ref _hasMissed);
        Array.ForEach([_slopes, _origin, _values], numbers => archive.Values<double>(numbers));
    }

    private void Read(ReadOnlySpan<double> row, Span<double> values)
    {
        for (var k = 0; k < _equalities.Length; k++)
        {
            values[k] = row[_equalities[k]];
        }
    }

    // Shifts the working planes so that they give this row at this point.
    private void Through(ReadOnlySpan<double> point, ReadOnlySpan<double> row)
    {
        for (var k = 0; k < _equalities.Length; k++)
        {
            _working[(k * Width) + _box.Stride] = row[_equalities[k]] - Algebra.Dot(_working.AsSpan(k * Width, _box.Stride), point);
        }
    }

    // The least change of the slopes with which they would have foreseen this row.
    private void Correct(ReadOnlySpan<double> point, ReadOnlySpan<double> before, ReadOnlySpan<double> row)
    {
        var square = 0.0;
        foreach (var i in _free)
        {
            square += Math.Pow((point[i] - before[i]) / _box.Width(i), 2);
        }

        for (var k = 0; k < _equalities.Length && square > 0; k++)
        {
            var plane = _working.AsSpan(k * Width, Width);
            var error = row[_equalities[k]] - Algebra.Dot(plane[.._box.Stride], point) - plane[^1];
            foreach (var i in _free)
            {
                plane[i] += error * (point[i] - before[i]) / (square * _box.Width(i) * _box.Width(i));
            }
        }
    }
}
