using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Blocks;

/// <summary>
/// Cooperative coevolution (Potter and De Jong 1994) of some groups of variables. They share one best point, and each turn goes to the
/// <see cref="BlockPart"/> that promises most.
/// </summary>
internal sealed class BlockSearch : Algorithm, IPartSearch
{
    private const int BatchesPerTurn = 10;

    // One turn in so many goes round all parts, since a part's promise may change with the blocks that it overlaps.
    private const int RoundEvery = 10;

    // Heavy blocks hide light ones in their rounding, so the loose variables are grouped again when the cost has fallen this far.
    private const double Fall = 1e-4;

    // Once no part promises this much of the cost, blocks start again to look for better optima.
    private const double LeastPromise = 1e-9;
    private const int MostSamples = 1024;

    private readonly AlgorithmSetup _setup;
    private readonly Patch _patch;
    private readonly Grouping _grouping;
    private readonly List<int[]> _groups;
    private readonly List<BlockPart> _parts = [];
    private readonly Rows _rows;
    private readonly double[] _point;
    private Fitness _best = Fitness.Failed;
    private double _groupedAt;
    private long _batches;
    private int _count;
    private int _turn;
    private bool _isEvaluated;

    /// <param name="setup">Its start is the point that the groups share.</param>
    /// <param name="patch">The variables that it may change.</param>
    /// <param name="groups">Those of them that are known to interact.</param>
    public BlockSearch(AlgorithmSetup setup, Patch patch, IEnumerable<int[]> groups)
        : base(setup)
    {
        (_setup, _patch, _groups, _grouping) = (setup, patch, [.. groups], new Grouping(Box));
        _rows = new Rows(Box, Math.Max(setup.WideBatch, Rows.Affordable(Box, MostSamples, Grouping.MostRows)));
        _rows.Scatter(0, Random);
        _point = setup.Start is { } start ? [.. start.Point] : [.. _rows[0][..Box.Dimension]];
        _groupedAt = Math.Abs(setup.Start?.Fitness.Cost ?? double.PositiveInfinity);
    }

    public override Points Asked => _rows.First(_count);

    public override bool IsFinished => _isEvaluated && _best.IsFailed;

    public IReadOnlyList<int[]> Groups => _groups;

    public ReadOnlySpan<double> Leader => _point;

    public Fitness LeaderFitness => _best;

    public double? Promise => _parts.Select(part => part.Promise).Where(double.IsFinite).DefaultIfEmpty().Max();

    private int[] Loose =>
        [.. Enumerable.Range(0, _patch.Count).Select(place => _patch[place]).Except(_groups.SelectMany(group => group))];

    private bool IsBetweenTurns => _grouping.Left == 0 && _batches % BatchesPerTurn == 0 && (_parts.Count == 0 || _parts[_turn].MayPause);

    public override void Welcome(Evaluated migrant)
    {
    }

    public bool TryJoin(ReadOnlySpan<double> sharedPoint)
    {
        if (IsBetweenTurns)
        {
            _patch.CopyOthers(sharedPoint, _point);
            _isEvaluated = false;
        }

        return IsBetweenTurns;
    }

    public override void Persist(Archive archive)
    {
        base.Persist(archive);
        archive.Value(ref _best);
        archive.Value(ref _groupedAt);
        archive.Value(ref _batches);
        archive.Value(ref _count);
        archive.Value(ref _turn);
        archive.Value(ref _isEvaluated);
        archive.Values<double>(_point);
        archive.Arrays(_groups);
        _rows.Persist(archive, _count);
        _grouping.Persist(archive);
        archive.Items(_parts, (each, saved) => BlockPart.Persist(each, saved, _setup));
    }

    protected override void Propose()
    {
        if (!_isEvaluated || _best.IsFailed)
        {
            _point.CopyTo(_rows[0]);
            (_count, _isEvaluated) = (1, false);
            return;
        }

        if (IsBetweenTurns && Math.Abs(_best.Cost) < Fall * _groupedAt)
        {
            _groupedAt = Math.Abs(_best.Cost);
            _grouping.Begin(Loose, _point, Random);
        }

        if (IsBetweenTurns)
        {
            BeginTurn(_batches++ / BatchesPerTurn);
        }
        else if (_grouping.Left == 0 && _batches % BatchesPerTurn != 0)
        {
            _batches++;
        }

        _count = _grouping.Left > 0 ? _grouping.Propose(_point, _rows) : _parts[_turn].Propose(_point, _rows);
    }

    protected override void Learn(ReadOnlySpan<Fitness> fitness)
    {
        if (!_isEvaluated)
        {
            (_best, _isEvaluated) = (fitness[0], true);
        }
        else if (_grouping.Left == 0)
        {
            var before = _best;
            for (var row = 0; row < fitness.Length; row++)
            {
                if (fitness[row].Beats(_best))
                {
                    _best = fitness[row];
                    _rows[row][..Box.Dimension].CopyTo(_point);
                }
            }

            _parts[_turn].Learn(fitness, Answers, before.Cost - _best.Cost);
        }
        else if (_grouping.Learn(_best.Cost, fitness) is { } group)
        {
            _groups.Add(group);
            _parts.RemoveAll(part => !part.IsBlock);
            _turn = 0;
        }
    }

    // One for each large group, and one for all other variables.
    private void AddMissingParts()
    {
        var large = _groups.Where(group => group.Length > Patch.LargestBlock);
        foreach (var group in large.Skip(_parts.Count(part => part.IsBlock)))
        {
            Add(new BlockPart(_setup, [group], isBlock: true));
        }

        if (_parts.TrueForAll(part => part.IsBlock) && _parts.Sum(part => part.Size) < _patch.Count)
        {
            Add(new BlockPart(_setup, [.. _groups.Except(large), .. Loose.Chunk(2)], isBlock: false));
        }
    }

    private void Add(BlockPart part)
    {
        _parts.Add(part);
        part.Start(_point, Random, _rows.Size);
    }

    private void BeginTurn(long turn)
    {
        AddMissingParts();
        var (chosen, inRound) = (_parts.MaxBy(part => part.Promise)!, _parts[(int)(turn / RoundEvery % _parts.Count)]);
        if (turn % RoundEvery == 0 && inRound.Promise > 0)
        {
            chosen = inRound;
        }
        else if (chosen.Promise <= LeastPromise * Math.Abs(_best.Cost))
        {
            chosen = _parts.MaxBy(part => part.Weight)!;
            chosen.Start(_point, Random, _rows.Size);
        }

        chosen.Resume();
        _turn = _parts.IndexOf(chosen);
    }
}
