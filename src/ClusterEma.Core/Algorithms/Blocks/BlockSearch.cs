using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Blocks;

/// <summary>
/// Cooperative coevolution (Potter and De Jong 1994) of the blocks that a <see cref="Grouping"/> finds. They share one best point, and each
/// turn goes to the <see cref="BlockPart"/> that promises most. Where it finds no block, it finishes early.
/// </summary>
internal sealed class BlockSearch : Algorithm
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
    private readonly Grouping _grouping;
    private readonly List<BlockPart> _parts = [];
    private readonly Rows _rows;
    private readonly double[] _point;
    private Fitness _best;
    private double _groupedAt = double.PositiveInfinity;
    private long _batches;
    private int _count;
    private int _turn;

    public BlockSearch(AlgorithmSetup setup)
        : base(setup)
    {
        (_setup, _grouping, _best) = (setup, new Grouping(Box), setup.Start?.Fitness ?? Fitness.Failed);
        _point = setup.Start is { } start ? [.. start.Point] : new double[Box.Dimension];
        _rows = new Rows(Box, Math.Max(setup.WideBatch, Rows.Affordable(Box, MostSamples, Grouping.MostRows)));
    }

    public override Points Asked => _rows.First(_count);

    // A quarter of the variables is a fair sample.
    public override bool IsFinished => double.IsFinite(_groupedAt) && !Blocks.Any() && _grouping.Left < 0.75 * Box.Dimension;

    /// <summary>The blocks that it has found.</summary>
    public IEnumerable<int[]> Blocks => _parts.Where(part => part.IsBlock).Select(part => part.Variables);

    private int[] Loose => [.. Enumerable.Range(0, Box.Dimension).Except(Blocks.SelectMany(block => block))];

    public override void Welcome(Evaluated migrant)
    {
    }

    public override void Persist(Archive archive)
    {
        base.Persist(archive);
        archive.Value(ref _best);
        archive.Value(ref _groupedAt);
        archive.Value(ref _batches);
        archive.Value(ref _count);
        archive.Value(ref _turn);
        archive.Values<double>(_point);
        _rows.Persist(archive, _count);
        _grouping.Persist(archive);
        archive.Items(_parts, (each, saved) => BlockPart.Persist(each, saved, _setup));
    }

    protected override void Propose()
    {
        if (_best.IsFailed)
        {
            _rows.Scatter(0, Random);
            _count = 1;
            return;
        }

        if (_grouping.Left == 0 && Math.Abs(_best.Cost) < Fall * _groupedAt)
        {
            _groupedAt = Math.Abs(_best.Cost);
            _grouping.Begin(Loose, _point, Random);
        }

        if (_grouping.Left == 0 && _batches++ % BatchesPerTurn == 0)
        {
            BeginTurn(_batches / BatchesPerTurn);
        }

        _count = _grouping.Left > 0 ? _grouping.Propose(_point, _rows) : _parts[_turn].Propose(_point, _rows);
    }

    protected override void Learn(ReadOnlySpan<Fitness> fitness)
    {
        if (_grouping.Left > 0)
        {
            if (_grouping.Learn(_best.Cost, fitness) is { } block)
            {
                _parts.RemoveAll(part => !part.IsBlock);
                Add(block, isBlock: true);
            }

            _batches -= _batches % BatchesPerTurn;
            return;
        }

        var before = _best;
        for (var row = 0; row < fitness.Length; row++)
        {
            if (fitness[row].Beats(_best))
            {
                _best = fitness[row];
                _rows[row][..Box.Dimension].CopyTo(_point);
            }
        }

        if (!before.IsFailed)
        {
            _parts[_turn].Learn(fitness, Answers, before.Cost - _best.Cost);
        }
    }

    private void Add(int[] variables, bool isBlock)
    {
        _parts.Add(new BlockPart(_setup, variables, isBlock));
        _parts[^1].Start(_point, Random, _rows.Size);
    }

    private void BeginTurn(long turn)
    {
        if (_parts.TrueForAll(part => part.IsBlock) && _parts.Sum(part => part.Variables.Length) < Box.Dimension)
        {
            Add(Loose, isBlock: false);
        }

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
