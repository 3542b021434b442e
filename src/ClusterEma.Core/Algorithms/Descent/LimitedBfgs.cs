using ClusterEma.Kernels;
using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Descent;

/// <summary>
/// A descent for many variables and no constraints: L-BFGS (Nocedal and Wright 2006, algorithm 7.4) with slopes from finite differences,
/// in parts of each variable's range. Variables on a grid, and those that press against a bound, stay as they are.
/// </summary>
internal sealed class LimitedBfgs : Algorithm
{
    private const int Tries = Lanes.Width;
    private const int MostPairs = 30;

    // A part of the cost below which a gain is taken for rounding.
    private const double LeastGain = 1e-13;

    // The ratio of one try's length to the one before, while the curvature is unknown.
    private const double BlindRatio = 0.2;

    private readonly int _memory;
    private readonly int[] _free;
    private readonly SlopeMeter _meter;
    private readonly Rows _trials;
    private readonly Rows _steps;
    private readonly Rows _changes;
    private readonly double[] _point;
    private readonly double[] _slope;
    private readonly double[] _direction;
    private readonly double[] _shares;
    private Phase _phase;
    private double _cost;
    private int _pairs;
    private int _count;
    private bool _hasMoved;

    public LimitedBfgs(AlgorithmSetup setup)
        : base(setup)
    {
        _memory = Rows.Affordable(Box, MostPairs, least: 3);
        _free = [.. Enumerable.Range(0, Box.Dimension).Where(i => Box.Step(i) == 0)];
        _meter = new SlopeMeter(setup, _free, new Differences(Forward: 1e-9, Central: 1e-7, LeastPartOfRange: 1));
        _trials = new Rows(Box, Rows.Affordable(Box, 4 * Tries) & -Tries);
        (_steps, _changes) = (new Rows(Box, _memory), new Rows(Box, _memory));
        (_point, _slope, _direction) = (new double[Box.Stride], new double[Box.Stride], new double[Box.Stride]);
        _shares = new double[_memory];
        Moves.Scatter(_point, Box.Lower, Box.Upper, Random);
        setup.Start?.Point.CopyTo(_point, 0);
    }

    private enum Phase
    {
        Start,
        Slopes,
        Line,
        Finished,
    }

    public override Points Asked => _trials.First(_count);

    public override bool IsFinished => _phase == Phase.Finished;

    /// <summary>Whether it has no measurement under way that rests on its point's cost.</summary>
    public bool IsBetweenSteps => _phase is Phase.Start or Phase.Finished || (_phase == Phase.Slopes && _meter.IsAtStart);

    /// <summary>Between steps: says that a constant has been added to the cost.</summary>
    public void EvaluateAgain() => _phase = IsFinished ? _phase : Phase.Start;

    public override void Welcome(Evaluated migrant)
    {
    }

    public override void Persist(Archive archive)
    {
        base.Persist(archive);
        archive.Value(ref _phase);
        archive.Value(ref _cost);
        archive.Value(ref _pairs);
        archive.Value(ref _count);
        archive.Value(ref _hasMoved);
        Array.ForEach([_point, _slope, _direction], numbers => archive.Values<double>(numbers));
        _trials.Persist(archive, _count);
        _steps.Persist(archive, _memory);
        _changes.Persist(archive, _memory);
        _meter.Persist(archive);
    }

    protected override void Propose()
    {
        _count = _phase switch { Phase.Slopes => _meter.Propose(_point, _trials, Random), Phase.Line => Tries, _ => 1 };
        for (var trial = 0; _phase != Phase.Slopes && trial < _count; trial++)
        {
            var row = _trials[trial];
            _point.CopyTo(row);

            // Without curvature the length is a guess, so the tries lie further apart.
            var length = _pairs == 0 ? Math.Pow(BlindRatio, trial - 1) : Math.Pow(0.5, trial - 2) * (trial == Tries - 1 ? 0.1 : 1);
            for (var i = 0; _phase == Phase.Line && i < Box.Dimension; i++)
            {
                row[i] = Box.Clamp(i, row[i] + (length * _direction[i] * Box.Width(i)));
            }
        }
    }

    protected override void Learn(ReadOnlySpan<Fitness> fitness)
    {
        if (_phase == Phase.Start)
        {
            _cost = fitness[0].Cost;
            GoOn(!fitness[0].IsFailed);
        }
        else if (_phase == Phase.Slopes && _meter.Learn(_point, [_cost], _trials, fitness, Answers))
        {
            TakeSlopes();
        }
        else if (_phase == Phase.Line)
        {
            SearchLine(fitness);
        }
    }

    private void GoOn(bool mayGain)
    {
        _phase = mayGain ? Phase.Slopes : Phase.Finished;
        _meter.Begin(_cost);
    }

    private void TakeSlopes()
    {
        // The direction's buffer holds the change of the slope for now, and the step's row was filled when it was taken.
        var slopes = _meter.Slope(0);
        for (var j = 0; j < _free.Length; j++)
        {
            var i = _free[j];
            (_direction[i], _slope[i]) = (slopes[j] - _slope[i], slopes[j]);
        }

        if (_hasMoved && Algebra.Dot(_steps[_pairs % _memory], _direction) > 0)
        {
            _direction.CopyTo(_changes[_pairs++ % _memory]);
        }

        FindDirection();
        _phase = Phase.Line;
    }

    private void FindDirection()
    {
        for (var i = 0; i < Box.Dimension; i++)
        {
            _direction[i] = IsPinned(i) ? 0 : -_slope[i];
        }

        // One row is always free for the next step.
        var oldest = Math.Max(0, _pairs - _memory + 1);
        for (var pair = _pairs - 1; pair >= oldest; pair--)
        {
            var k = pair % _memory;
            _shares[k] = Algebra.Dot(_steps[k], _direction) / Algebra.Dot(_steps[k], _changes[k]);
            Algebra.Mix(_direction, 1, -_shares[k], _changes[k]);
        }

        var last = (_pairs + _memory - 1) % _memory;
        var scale = _pairs > 0
            ? Algebra.Dot(_steps[last], _changes[last]) / Algebra.Dot(_changes[last], _changes[last])
            : 0.1 * Math.Sqrt(Box.Dimension / Math.Max(1e-300, Algebra.Dot(_direction, _direction)));
        Algebra.Mix(_direction, scale, 0, _direction);
        for (var pair = oldest; pair < _pairs; pair++)
        {
            var k = pair % _memory;
            var correction = Algebra.Dot(_changes[k], _direction) / Algebra.Dot(_steps[k], _changes[k]);
            Algebra.Mix(_direction, 1, _shares[k] - correction, _steps[k]);
        }

        for (var i = 0; i < Box.Dimension; i++)
        {
            _direction[i] = IsPinned(i) || !double.IsFinite(_direction[i]) ? 0 : _direction[i];
        }
    }

    private bool IsPinned(int i) => (_point[i] == Box.Lower[i] && _slope[i] > 0) || (_point[i] == Box.Upper[i] && _slope[i] < 0);

    private void SearchLine(ReadOnlySpan<Fitness> fitness)
    {
        var best = 0;
        for (var trial = 1; trial < fitness.Length; trial++)
        {
            best = fitness[trial].Beats(fitness[best]) ? trial : best;
        }

        var step = _steps[_pairs % _memory];
        _hasMoved = fitness[best].Cost < _cost - (LeastGain * Math.Abs(_cost));
        if (_hasMoved)
        {
            for (var i = 0; i < Box.Dimension; i++)
            {
                (step[i], _point[i]) = ((_trials[best][i] - _point[i]) / Box.Width(i), _trials[best][i]);
            }

            _cost = fitness[best].Cost;
            GoOn(mayGain: true);
        }
        else if (_pairs == 0 && Algebra.Dot(_direction, _direction) > 1e-24)
        {
            Algebra.Mix(_direction, Math.Pow(BlindRatio, Tries), 0, _direction);
        }
        else
        {
            // The slopes may be too coarse, or the curvature wrong, or this is the minimum.
            GoOn(!_meter.IsCentral || _pairs > 0);
            (_pairs, _meter.IsCentral) = (_meter.IsCentral ? 0 : _pairs, true);
        }
    }
}
