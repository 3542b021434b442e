using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Lines;

/// <summary>
/// Sweeps over the continuous variables with a <see cref="Line"/> for each. The first takes three samples, which solves a parabola. For a
/// sum over the variables one more follows, with as many as the budget allows. Otherwise a variable's best value changes with the others,
/// so short sweeps are repeated while many of their lines gain, each within a window that suits the moves of the last. A batch has one
/// sample for each of several lines. Their best places are then tried together, and the search ends early if their gains seldom add up.
/// </summary>
internal sealed class LineSweep : Algorithm, IPartSearch
{
    private const int UsualLines = 32;

    // Gains add up if together they give this part of their sum. It goes on while they do so more often than not, give or take a few.
    private const double AddsUp = 0.5;
    private const int Allowance = 3;

    // The lines over which it judges whether many gain.
    private const double GainMemory = 200;

    // A window is so many times the last sweep's usual move, to see the trend beneath any ripples.
    private const double WindowPerMove = 4;
    private const double LeastWindow = 1e-9;

    private readonly Patch _patch;
    private readonly long _budget;
    private readonly bool _isSum;
    private readonly Line[] _lines;

    // Each line's variable, and its value in the point when the line began.
    private readonly int[] _variables;
    private readonly double[] _origins;

    // A row is the point with one variable changed. Restoring that one is far quicker than copying them all.
    private readonly Rows _rows;
    private readonly int[] _changed;
    private readonly double[] _point;
    private Fitness _fitness = Fitness.Failed;
    private Phase _phase;
    private bool _areRowsStale = true;
    private int _open;
    private int _count;
    private int _place;
    private int _sweep;
    private int _trust = Allowance;

    // Above 0 while over a quarter of the latest lines have gained.
    private double _gaining;

    // The part of each range that this sweep searches, and the number and the summed squares of its moves, in such parts.
    private double _window = 1;
    private double _moves;
    private double _squares;

    public LineSweep(AlgorithmSetup setup, Patch patch, bool isSum)
        : base(setup)
    {
        var lines = Rows.Affordable(Box, Math.Max(UsualLines, setup.WideBatch));
        (_patch, _budget, _lines) = (patch, setup.Horizon.Evaluations, [.. Enumerable.Range(0, lines).Select(_ => new Line())]);
        (_variables, _origins, _changed, _rows) = (new int[lines], new double[lines], new int[lines], new Rows(Box, lines));
        (_point, _isSum) = (new double[Box.Stride], isSum);
        _rows.Scatter(0, Random);
        (setup.Start is { } start ? start.Point : _rows[0]).CopyTo(_point);
    }

    private enum Phase
    {
        /// <summary>The point has no value yet.</summary>
        Start,
        Ready,
        Sampling,

        /// <summary>The point has the best place of every line, and no value yet.</summary>
        Combined,
    }

    public override Points Asked => _rows.First(_count);

    public override bool IsFinished => _phase is Phase.Ready && (_trust < 0 || _fitness.IsFailed || Samples < Line.FewestSamples
        || (_sweep > 0 && (_isSum ? _sweep > 1 : _gaining <= 0)));

    public ReadOnlySpan<double> Leader => _point;

    public Fitness LeaderFitness => _fitness;

    private int Samples => _sweep == 0 || !_isSum ? Line.FewestSamples
        : (int)Math.Min(Line.MostSamples, (_budget - Spent - SpentBeside) / (_patch.Count - _place + 1));

    public override void Welcome(Evaluated migrant)
    {
    }

    public bool TryJoin(ReadOnlySpan<double> sharedPoint)
    {
        if (_phase is Phase.Start or Phase.Ready)
        {
            _patch.CopyOthers(sharedPoint, _point);
            (_phase, _areRowsStale) = (Phase.Start, true);
        }

        return _phase == Phase.Start;
    }

    public override void Persist(Archive archive)
    {
        base.Persist(archive);
        archive.Value(ref _fitness);
        archive.Value(ref _phase);
        archive.Value(ref _open);
        archive.Value(ref _count);
        archive.Value(ref _place);
        archive.Value(ref _sweep);
        archive.Value(ref _trust);
        archive.Value(ref _gaining);
        archive.Value(ref _window);
        archive.Value(ref _moves);
        archive.Value(ref _squares);
        archive.Values<int>(_variables);
        archive.Values<double>(_origins);
        archive.Values<double>(_point);
        Array.ForEach(_lines, line => line.Persist(archive));
        if (archive.IsRestoring)
        {
            _areRowsStale = true;
            FillRows();
        }
    }

    protected override void Propose()
    {
        if (_phase == Phase.Ready)
        {
            BeginLines();
        }

        _count = FillRows();
    }

    protected override void Learn(ReadOnlySpan<Fitness> fitness)
    {
        if (_phase != Phase.Sampling)
        {
            (_fitness, _phase) = (_phase == Phase.Combined ? Checked(fitness[0]) : fitness[0], Phase.Ready);
            return;
        }

        var (row, areDone) = (0, true);
        foreach (var line in _lines.AsSpan(0, _open))
        {
            if (!line.IsDone)
            {
                line.Learn(fitness[row++].Cost - _fitness.Cost);
                areDone &= line.IsDone;
            }
        }

        for (var line = 0; areDone && line < _open; line++, _phase = Phase.Combined)
        {
            Move(line, toBest: true);
        }
    }

    private void BeginLines()
    {
        var samples = Math.Max(Line.FewestSamples, Samples);
        if (_place == 0 && _moves > 0 && !_isSum)
        {
            (_window, _moves, _squares) = (Math.Clamp(WindowPerMove * Math.Sqrt(_squares / _moves), LeastWindow, 1), 0, 0);
        }

        for (_open = 0; _open < _lines.Length && _place < _patch.Count; _place++)
        {
            if (_patch[_place] is var i && Box.Step(i) == 0)
            {
                (_variables[_open], _origins[_open]) = (i, _point[i]);
                _lines[_open].Begin((_point[i] - WindowStart(_open)) / (_window * Box.Width(i)), samples);
                _open++;
            }
        }

        (_place, _sweep) = _place < _patch.Count ? (_place, _sweep) : (0, _sweep + 1);
        _phase = _open > 0 ? Phase.Sampling : Phase.Start;
    }

    // Returns how many.
    private int FillRows()
    {
        for (var row = 0; row < _rows.Size; row++)
        {
            _point.AsSpan(0, _areRowsStale ? Box.Stride : 0).CopyTo(_rows[row]);
            _rows[row][_changed[row]] = _point[_changed[row]];
        }

        var count = 0;
        for (var line = 0; _phase == Phase.Sampling && line < _open; line++)
        {
            if (!_lines[line].IsDone)
            {
                _changed[count] = _variables[line];
                _rows[count++][_variables[line]] = ValueAt(line, _lines[line].Wanted);
            }
        }

        _areRowsStale = false;
        return Math.Max(1, count);
    }

    // The window has the line's origin in its middle, as far as the bounds allow.
    private double WindowStart(int line)
    {
        var (i, width) = (_variables[line], _window * Box.Width(_variables[line]));
        return Math.Max(Box.Lower[i], Math.Min(_origins[line] - (width / 2), Box.Upper[i] - width));
    }

    private double ValueAt(int line, double place) =>
        Box.Clamp(_variables[line], WindowStart(line) + (place * _window * Box.Width(_variables[line])));

    private void Move(int line, bool toBest)
    {
        var (i, (place, cost)) = (_variables[line], _lines[line].Best);
        _point[i] = toBest && cost < 0 ? ValueAt(line, place) : _origins[line];
        for (var row = 0; row < _rows.Size; row++)
        {
            _rows[row][i] = _point[i];
        }
    }

    // Where the lines' moves are worse together than the best of them alone, only that one is kept.
    private Fitness Checked(Fitness together)
    {
        var (sum, best) = (0.0, 0);
        for (var line = 0; line < _open; line++)
        {
            (sum, best) = (sum + _lines[line].Best.Cost, _lines[line].Best.Cost < _lines[best].Best.Cost ? line : best);
            _gaining += ((_lines[line].Best.Cost < 0 ? 1 : -1 / 3.0) - _gaining) / GainMemory;
            var move = (_point[_variables[line]] - _origins[line]) / Box.Width(_variables[line]);
            (_moves, _squares) = (_moves + (move == 0 ? 0 : 1), _squares + (move * move));
        }

        _trust += together.Cost - _fitness.Cost <= AddsUp * sum ? 1 : -1;
        var alone = _fitness with { Cost = _fitness.Cost + _lines[best].Best.Cost };
        for (var line = 0; alone.Beats(together) && line < _open; line++)
        {
            Move(line, toBest: line == best);
        }

        return alone.Beats(together) ? alone : together;
    }
}
