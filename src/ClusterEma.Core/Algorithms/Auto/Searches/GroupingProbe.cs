using ClusterEma.Algorithms.Blocks;
using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Auto.Searches;

/// <summary>
/// Finds the groups of variables that interact, in any order, by a <see cref="Grouping"/> around the best point. Variables can look
/// unrelated where the cost is flat, so those that are left alone are tried again around random points.
/// </summary>
internal sealed class GroupingProbe : Algorithm, IProbe
{
    // It ends after so many passes in a row without a new group.
    private const int Patience = 6;

    // The groups travel with every task, and the search by blocks takes up to 4 kB for each variable.
    private const int MostVariables = 10_000;

    private readonly Structure _known;
    private readonly Grouping _grouping;
    private readonly List<int[]> _groups = [];
    private readonly Rows _rows;
    private readonly double[] _point;
    private Fitness _fitness;
    private int _count;
    private int _passes;
    private int _lastGainingPass;

    public GroupingProbe(AlgorithmSetup setup, Structure known)
        : base(setup)
    {
        (_known, _grouping, _rows) = (known, new Grouping(Box), new Rows(Box, Grouping.MostRows));
        (_point, _fitness) = (new double[Box.Dimension], setup.Start?.Fitness ?? Fitness.Failed);
        setup.Start?.Point.CopyTo(_point, 0);
    }

    public static SearchInfo Info { get; } = new(
        new SearchName(13, "grouping", "survey"), BlockSearches.Info.Switch, (setup, task) => new GroupingProbe(setup, task.Structure))
    {
        Suits = problem => problem is { Dimension: >= 4 and <= MostVariables, IsConstrained: false },

        // Each pair takes two evaluations for each halving of the variables.
        Opening = (problem, left) => problem.Structure is { IsSettled: false }
            && Shares.Grouping * left >= problem.Dimension * (4 + Math.Log2(problem.Dimension)) ? (long)(Shares.Grouping * left) : 0,
        Beside = _ => CmaesSearches.Narrow,
    };

    public override Points Asked => _rows.First(_count);

    // Where a quarter of the variables is in no block but a web, they are a fair sample of the rest.
    public override bool IsFinished => (_groups.Count == 0 && _grouping.Tangled > Box.Dimension / 4)
        || (_grouping.Left == 0 && _passes > 0 && (_grouping.Tangled > 0 || _passes - _lastGainingPass >= Patience || Loose.Count() < 2));

    public Structure Found => _known with
    {
        Block = _grouping.Tangled == 0 && (_passes > 1 || _grouping.Left == 0) && _groups.TrueForAll(group => group.Length <= Patch.LargestBlock)
            ? _groups.Select(group => group.Length).DefaultIfEmpty(_known.Block).Max()
            : 0,
        Groups = [.. _groups],
        IsSettled = true,
    };

    private IEnumerable<int> Loose => Enumerable.Range(0, Box.Dimension).Except(_groups.SelectMany(group => group));

    public override void Welcome(Evaluated migrant)
    {
    }

    public override void Persist(Archive archive)
    {
        base.Persist(archive);
        archive.Value(ref _fitness);
        archive.Value(ref _count);
        archive.Value(ref _passes);
        archive.Value(ref _lastGainingPass);
        archive.Values<double>(_point);
        archive.Arrays(_groups);
        _rows.Persist(archive, _count);
        _grouping.Persist(archive);
    }

    protected override void Propose()
    {
        if (_grouping.Left == 0 && !_fitness.IsFailed)
        {
            _grouping.Begin(Loose, _point, Random);
            _passes++;
        }

        _count = _grouping.Left > 0 ? _grouping.Propose(_point, _rows) : 1;
        if (_grouping.Left == 0)
        {
            _rows.Scatter(0, Random);
        }
    }

    protected override void Learn(ReadOnlySpan<Fitness> fitness)
    {
        if (_grouping.Left == 0)
        {
            _rows[0][..Box.Dimension].CopyTo(_point);
            _fitness = fitness[0];
            return;
        }

        if (_grouping.Learn(_fitness.Cost, fitness) is { } group)
        {
            _groups.Add(group);
            _lastGainingPass = _passes;
        }

        _fitness = _grouping.Left > 0 ? _fitness : Fitness.Failed;
    }
}
