using ClusterEma.Algorithms.Blocks;
using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Auto.Searches;

/// <summary>
/// Finds the groups of variables that interact, in any order, by a <see cref="Grouping"/> around the best point. Variables can look
/// unrelated where the cost is flat, so those that are left alone are tried again around random points. Last it checks
/// whether the groups interact with each other, as overlapping blocks do.
/// </summary>
internal sealed class GroupingProbe : Algorithm, IProbe
{
    // It ends after so many passes in a row without a new group.
    private const int Patience = 6;

    // The check swaps random halves of the groups between two points so often. The sum of their costs must stay the same to this part.
    private const int Swaps = 8;
    private const double Precision = 1e-9;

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
    private bool _isChecked;
    private bool _areApart;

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

    public override bool IsFinished => IsGrouped && (_isChecked || AreSmall);

    public Structure Found => _known with
    {
        Block = _grouping.Tangled == 0 && (_passes > 1 || _grouping.Left == 0) && AreSmall && !AreFew
            ? _groups.Select(group => group.Length).DefaultIfEmpty(_known.Block).Max()
            : 0,
        Groups = [.. _groups],
        AreLinked = !AreSmall && !_areApart,
        IsSettled = true,
    };

    // A few blocks of three or four are solved better by searches of all variables than by the coordinate search.
    private bool AreFew => Box.Dimension <= ProblemTraits.LargestSmall && _groups.Exists(group => group.Length > 2);

    // Whether the search for groups is over. Where a quarter of the variables is tangled and none is in a group, they are a fair sample.
    private bool IsGrouped => (_groups.Count == 0 && _grouping.Tangled > Box.Dimension / 4)
        || (_grouping.Left == 0 && _passes > 0 && (_grouping.Tangled > 0 || _passes - _lastGainingPass >= Patience || Loose.Count() < 2));

    private bool AreSmall => _groups.TrueForAll(group => group.Length <= Patch.LargestBlock);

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
        archive.Value(ref _isChecked);
        archive.Value(ref _areApart);
        archive.Values<double>(_point);
        archive.Arrays(_groups);
        _rows.Persist(archive, _count);
        _grouping.Persist(archive);
    }

    protected override void Propose()
    {
        if (IsGrouped)
        {
            ProposeSwaps();
            return;
        }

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
        if (IsGrouped)
        {
            (_isChecked, _areApart) = (true, true);
            for (var row = 2; row < _count; row += 2)
            {
                var (before, after) = (fitness[0].Cost + fitness[1].Cost, fitness[row].Cost + fitness[row + 1].Cost);
                _areApart &= Math.Abs(after - before) <= Precision * (Math.Abs(fitness[0].Cost) + Math.Abs(fitness[1].Cost));
            }

            return;
        }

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

    private void ProposeSwaps()
    {
        _rows.Scatter(0, Random);
        _rows.Scatter(1, Random);
        for (_count = 2; _count <= 2 * Swaps; _count += 2)
        {
            var swapped = new Patch(_groups.Where(_ => Random.Below(2) == 0));
            for (var side = 0; side < 2; side++)
            {
                _rows[side].CopyTo(_rows[_count + side]);
                swapped.Copy(_rows[1 - side], _rows[_count + side]);
            }
        }
    }
}
