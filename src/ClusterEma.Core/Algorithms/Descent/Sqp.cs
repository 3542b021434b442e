using ClusterEma.Kernels;
using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Descent;

/// <summary>
/// Descends from one point by sequential quadratic programming with slopes from finite differences. It treats objective and constraints
/// as a black box, and leaves variables on a grid as they are. Without constraints it is the BFGS method. With many points in flight, a
/// line search also measures the slopes at its likeliest trials, so that a step takes one batch and not two.
/// </summary>
internal sealed class Sqp : Algorithm
{
    public const int MostConstraints = 1000;

    private const int MostRounds = 4;
    private const int MostIdleSteps = 4;

    // A step that gains less than this part of the merit is idle.
    private const double LeastGain = 1e-12;

    // It is given up where so many steps like its best recent one would not reach its rival.
    private const double HopefulSteps = 15;
    private const double GainFading = 0.7;

    // In parts of a variable's range: the smallest trust region, and the move below which the descent has arrived.
    private const double LeastReach = 1e-6;
    private const double LeastMove = 1e-15;

    // A step that leaves less than this part of a variable has cancelled it, but for the slopes' errors.
    private const double Cancelled = 1e-5;

    // So many trials may have their slopes measured ahead. One of them is taken in place of the best, if it gains this part as much.
    private const int MostAhead = 2;
    private const double GoodEnough = 0.5;

    private static readonly Differences Exact = new(Forward: 1e-8, Central: 1e-6, LeastPartOfRange: 0.01);

    // The first round without constraints brackets the model's step.
    private static readonly double[] Bracket = [1, 2.2, 0.45, 0.12, 1.5, 0.7, 5, 0.025];

    private readonly int _tries;
    private readonly int _batchWidth;
    private readonly int _roomAhead;
    private readonly int[] _free;
    private readonly bool _isConstrained;
    private readonly OutputLayout _layout;
    private readonly Precheck? _precheck;
    private readonly LocalModel _model;
    private readonly SlopeMeter _meter;
    private readonly Rows _trials;
    private readonly double[] _point;
    private readonly double[] _reading;
    private readonly double[] _other;
    private readonly double[] _step;
    private readonly double[] _bend;
    private readonly double[] _moved;
    private readonly double[] _lower;
    private readonly double[] _upper;
    private Phase _phase;
    private int _count;
    private int _round;
    private int _idleSteps;
    private double _reach;
    private double _rival;
    private double _recentGain;
    private bool _hasMoved;
    private bool _isFresh;

    public Sqp(AlgorithmSetup setup)
        : base(setup)
    {
        (_batchWidth, _tries) = (setup.InFlight > 0 ? 1 : setup.BatchWidth, Math.Clamp(setup.BatchWidth, 4, Bracket.Length));
        _free = [.. Enumerable.Range(0, Box.Dimension).Where(i => Box.Step(i) == 0)];
        _roomAhead = Math.Clamp((setup.InFlight * 3 / 4) - _tries, 0, 2 * _free.Length * MostAhead);
        (_precheck, _meter) = (setup.Precheck, new SlopeMeter(setup, _free, Exact));
        var stride = Lanes.Padded(_free.Length);
        (_layout, _isConstrained, _model) = (setup.Limits.Layout, setup.Limits.Count > 0, new LocalModel(_free.Length, setup.Limits));
        (_trials, _point) = (new Rows(Box, NoiseFloor.Points + _batchWidth + (2 * _free.Length) + _roomAhead), new double[Box.Stride]);
        (_reading, _other) = (new double[_layout.FirstResidual], new double[_layout.FirstResidual]);
        (_step, _bend, _moved) = (new double[stride], new double[stride], new double[stride]);
        (_lower, _upper) = (new double[stride], new double[stride]);
    }

    private enum Phase
    {
        Finished,
        Start,
        Slopes,
        Line,
    }

    public override Points Asked => _trials.First(_count);

    public override bool IsFinished => _phase == Phase.Finished;

    // How many trials of this round of the line search have their slopes measured with them.
    private int TrialsAhead =>
        _phase == Phase.Line && _round <= (_isConstrained ? 1 : 0) ? Math.Min(MostAhead, _roomAhead / _meter.PerPass) : 0;

    public override void Welcome(Evaluated migrant)
    {
    }

    /// <summary>Begins a new descent at a point of the box. It is given up once it gains too slowly to reach the rival's cost.</summary>
    public void StartAt(ReadOnlySpan<double> point, double rival)
    {
        (_rival, _recentGain) = (rival, double.PositiveInfinity);
        point.CopyTo(_point);
        _precheck?.MoveInside(_point);
        (_phase, _idleSteps, _reach, _meter.IsCentral, _hasMoved, _isFresh) = (Phase.Start, 0, 1, false, false, true);
        _model.Reset();
    }

    /// <summary>The cost of a point, plus what its broken constraints would have cost in the last descent.</summary>
    public double MeritOf(Fitness fitness, in Outputs answers, int point)
    {
        Read(fitness, answers, point, _other);
        return _model.Merit(_other);
    }

    public override void Persist(Archive archive)
    {
        base.Persist(archive);
        archive.Value(ref _phase);
        archive.Value(ref _count);
        archive.Value(ref _round);
        archive.Value(ref _idleSteps);
        archive.Value(ref _reach);
        archive.Value(ref _rival);
        archive.Value(ref _recentGain);
        archive.Value(ref _hasMoved);
        archive.Value(ref _isFresh);
        Array.ForEach([_point, _reading, _step, _bend, _moved], numbers => archive.Values<double>(numbers));
        _trials.Persist(archive, _count);
        _model.Persist(archive);
        _meter.Persist(archive);
    }

    protected override void Propose()
    {
        // Points that fill the batch up to its width make the differences central, and any beyond that try random places.
        _meter.IsCentral |= _phase == Phase.Slopes && Filled(_free.Length) >= 2 * _free.Length;
        var differences = _phase == Phase.Slopes ? _meter.Propose(_point, _trials, Random) : 0;
        var needed = _phase switch { Phase.Slopes => differences, Phase.Line => _tries, _ => 1 };
        _count = _phase == Phase.Slopes && !_meter.IsWholePass ? needed : Filled(needed);
        for (var trial = differences; trial < _count; trial++)
        {
            var row = _trials[trial];
            _point.CopyTo(row);
            if (trial >= needed)
            {
                var i = Random.Below(Box.Dimension);
                row[i] = Box.Clamp(i, Box.Lower[i] + (Random.Uniform() * Box.Width(i)));
            }

            for (var j = 0; _phase == Phase.Line && j < _free.Length; j++)
            {
                var (i, length) = (_free[j], Length(trial));
                row[i] = Box.Clamp(i, row[i] + (length * (_step[j] + (length * _bend[j])) * Box.Width(i)));

                // An equality that is judged relative to its sides, and whose sides vanish with a variable, holds only at exactly 0.
                row[i] = _layout.Sizes > 0 && Math.Abs(row[i]) < Cancelled * Math.Abs(_point[i]) ? Box.Clamp(i, 0) : row[i];
            }

            // A step along a curved constraint ends just outside it, where it would get no value.
            _precheck?.MoveInside(row);
        }

        for (var trial = 0; trial < TrialsAhead; trial++, _count += _meter.PerPass)
        {
            _meter.ProposeAhead(_trials[trial], _trials, _count);
        }
    }

    protected override void Learn(ReadOnlySpan<Fitness> fitness)
    {
        if (_phase == Phase.Start)
        {
            Read(fitness[0], Answers, 0, _reading);
            GoOn(!fitness[0].IsFailed && !fitness[0].IsRejected && _free.Length > 0);
        }
        else if (_phase == Phase.Slopes)
        {
            TakeSlopes(fitness, Answers);
        }
        else if (_phase == Phase.Line)
        {
            SearchLine(fitness);
        }
    }

    private void TakeSlopes(ReadOnlySpan<Fitness> fitness, in Outputs answers)
    {
        if (!_meter.Learn(_point, _reading, _trials, fitness, answers))
        {
            return;
        }

        for (var output = 0; output < _layout.FirstSize; output++)
        {
            _meter.Slope(output).CopyTo(_model.Slope(output));
        }

        _model.Absorb(_hasMoved ? _moved : []);
        FindStep(_reading, [], _step);
        Array.Clear(_bend);
        (_phase, _round) = (Phase.Line, 0);
    }

    private int Filled(int count) => (count + _batchWidth - 1) / _batchWidth * _batchWidth;

    // Each later round is about a hundred times shorter. With constraints the second repeats the first, on the bent line.
    private double Length(int trial) => _round == 0 && !_isConstrained
        ? Bracket[trial]
        : Math.Pow(0.3, (4.0 * trial / _tries) + (_isConstrained ? 4 * Math.Max(0, _round - 1) : (4 * _round) - 1));

    private void GoOn(bool mayGain)
    {
        _phase = mayGain ? Phase.Slopes : Phase.Finished;
        if (mayGain)
        {
            _meter.Begin(_reading[0]);
        }
    }

    private void Read(Fitness fitness, in Outputs answers, int point, Span<double> reading)
    {
        reading[0] = fitness.Cost;
        if (_isConstrained)
        {
            answers.Row(point)[1..reading.Length].CopyTo(reading[1..]);
        }
    }

    private void FindStep(ReadOnlySpan<double> reading, ReadOnlySpan<double> tried, Span<double> step)
    {
        for (var j = 0; j < _free.Length; j++)
        {
            var i = _free[j];
            _lower[j] = Math.Max(-_reach, (Box.Lower[i] - _point[i]) / Box.Width(i));
            _upper[j] = Math.Min(_reach, (Box.Upper[i] - _point[i]) / Box.Width(i));
        }

        _model.FindStep(reading, tried, _lower, _upper, step);
    }

    private void SearchLine(ReadOnlySpan<Fitness> fitness)
    {
        var current = _model.Merit(_reading);
        var (best, least) = BestOf(fitness, _tries, current);
        var (ahead, leastAhead) = BestOf(fitness, TrialsAhead, current);
        (best, least) = ahead >= 0 && current - leastAhead >= GoodEnough * (current - least) ? (ahead, leastAhead) : (best, least);

        if (_isConstrained && _round == 0 && (best < 0 || Length(best) < 0.25) && double.IsFinite(fitness[0].Cost))
        {
            // A good step can leave a curved constraint and look bad, so the line is bent back towards it.
            Read(fitness[0], Answers, 0, _other);
            FindStep(_other, _step, _bend);
            Algebra.Mix(_bend, 1, -1, _step);
            _round++;
        }
        else if (best >= 0)
        {
            _idleSteps = current - least > Math.Max(LeastGain * Math.Abs(current), _meter.Floor) ? 0 : _idleSteps + 1;
            _recentGain = Math.Max(current - least, GainFading * Math.Min(_recentGain, current - _rival));
            _idleSteps = least - _rival > HopefulSteps * _recentGain ? MostIdleSteps : _idleSteps;
            Accept(fitness, best);
        }
        else if (++_round >= (_meter.IsCentral && _meter.Floor == 0 ? MostRounds : 2) + (_isConstrained ? 1 : 0) + (_isFresh ? 1 : 0))
        {
            Reconsider();
        }
    }

    // The one of the first trials whose merit is lowest and below this, or -1.
    private (int Trial, double Merit) BestOf(ReadOnlySpan<Fitness> fitness, int trials, double least)
    {
        var best = -1;
        for (var trial = 0; trial < trials; trial++)
        {
            (best, least) = MeritOf(fitness[trial], Answers, trial) is var merit && merit < least ? (trial, merit) : (best, least);
        }

        return (best, least);
    }

    private void Accept(ReadOnlySpan<Fitness> fitness, int trial)
    {
        var (longest, hasSlopes, perPass) = (0.0, trial < TrialsAhead, _meter.PerPass);
        for (var j = 0; j < _free.Length; j++)
        {
            _moved[j] = (_trials[trial][_free[j]] - _point[_free[j]]) / Box.Width(_free[j]);
            longest = Math.Max(longest, Math.Abs(_moved[j]));
        }

        _trials[trial].CopyTo(_point);
        Read(fitness[trial], Answers, trial, _reading);
        _reach = Math.Clamp(Length(trial) < 0.2 && _isConstrained ? 4 * longest : 3 * _reach, LeastReach, 1);
        _meter.IsCentral |= longest < 100 * Exact.Forward;
        (_hasMoved, _isFresh) = (true, false);
        GoOn(_idleSteps < MostIdleSteps && longest >= LeastMove);
        if (hasSlopes && _phase == Phase.Slopes && _meter.IsWholePass && _meter.PerPass == perPass)
        {
            // It proposes the very points that have been evaluated.
            _meter.Propose(_point, _trials, Random);
            TakeSlopes(fitness[(_tries + (trial * perPass))..], Answers.From(_tries + (trial * perPass)));
        }
    }

    // No step helped: the slopes may be too coarse, or the curvature wrong, or this is the bottom.
    private void Reconsider()
    {
        GoOn(!_meter.IsCentral || (!_isFresh && _idleSteps == 0));
        if (_meter.IsCentral)
        {
            _model.Reset();
            (_isFresh, _idleSteps) = (true, _idleSteps + 1);
        }

        (_meter.IsCentral, _hasMoved) = (true, false);
    }
}
