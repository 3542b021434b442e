using ClusterEma.Kernels;
using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Auto.Searches;

/// <summary>
/// One batch that looks for structure. If two random points swap a random half of their blocks and the sum of their costs stays the same,
/// the cost is a sum over blocks (differential grouping, Omidvar et al. 2014). Moving one point to the other a variable at a time gives an
/// equality's coefficients, and the swapped points check them. The last point repeats the first, to look for noise.
/// </summary>
internal sealed class StructureProbe : Algorithm, IProbe
{
    private const int TestsPerBlock = 2;
    private const double Precision = 1e-10;

    // Parts of the cost: what rounding may add to a sum, and the spread below which the points lie on a plateau.
    private const double Rounding = 1e-13;
    private const double Plateau = 1e-7;

    // Measuring the equalities takes an evaluation for each variable, all in one batch.
    private const int MostMeasured = 2000;

    private readonly Limits _limits;
    private readonly Rows _points;
    private readonly int _count;
    private readonly int _swapped;
    private readonly bool _checksNoise;
    private Structure? _found;
    private bool _isNoisy;

    public StructureProbe(AlgorithmSetup setup)
        : base(setup)
    {
        _limits = setup.Limits;
        (_count, _swapped, _checksNoise) = (Cost(setup), Swapped(Box), HasContinuous(Box));
        _points = new Rows(Box, _count);
    }

    public static SearchInfo Info { get; } = new(
        new SearchName(1, "survey", "survey"),
        SearchInfo.SwitchFor("survey", "Probe for sums over blocks of variables, for linear equalities and for noise."),
        (setup, _) => new StructureProbe(setup))
    {
        Opening = (problem, left) =>
            problem.Structure is null && !SurrogateSearch.TakesAll(problem) && left >= 10 * Cost(problem.Setup) ? Cost(problem.Setup) : 0,
        OpensAnyProblem = true,
        Beside = _ => null,
    };

    public override Points Asked => _points.First(_count);

    public override bool IsFinished => _found is not null;

    public override bool HasNoticedNoise => _isNoisy;

    public Structure? Found => _found;

    public static int Cost(AlgorithmSetup setup) =>
        2 + Swapped(setup.Box) + (MeasuresPlanes(setup.Box, setup.Limits) ? setup.Box.Dimension : 0) + (HasContinuous(setup.Box) ? 1 : 0);

    public override void Welcome(Evaluated migrant)
    {
    }

    public override void Persist(Archive archive)
    {
        base.Persist(archive);
        _points.Persist(archive, _count);
        archive.Optional(ref _found, Structure.Persist);
        archive.Value(ref _isNoisy);
    }

    protected override void Propose()
    {
        _points.Scatter(0, Random);
        _points.Scatter(1, Random);
        for (var row = 2; row < 2 + _swapped; row += 2)
        {
            var (block, swaps) = (BlockOf(row), false);
            for (var i = 0; i < Box.Dimension; i++)
            {
                // The first test of a block size swaps every other block, so that each pair of neighbouring blocks is separated. The
                // second swaps at random, but begins unlike it.
                swaps = i % block != 0 ? swaps
                    : row / 2 % TestsPerBlock == 1 ? !swaps
                    : i < 3 * block ? i < 2 * block
                    : Random.Below(2) == 0;
                (_points[row][i], _points[row + 1][i]) = (_points[swaps ? 1 : 0][i], _points[swaps ? 0 : 1][i]);
            }
        }

        if (_checksNoise)
        {
            _points[0].CopyTo(_points[_count - 1]);
            NoiseCheck.Nudge(Box, _points[_count - 1]);
        }

        for (var i = 0; MeasuresPlanes(Box, _limits) && i < Box.Dimension; i++)
        {
            var row = _points[2 + _swapped + i];
            _points[0].CopyTo(row);
            row[i] = row[i] - Box.Lower[i] < Box.Upper[i] - row[i] ? Box.Upper[i] : Box.Lower[i];
        }
    }

    protected override void Learn(ReadOnlySpan<Fitness> fitness)
    {
        fitness.CopyTo(_points.Fitness);
        var planes = Enumerable.Range(0, MeasuresPlanes(Box, _limits) ? _limits.Count : 0)
            .Where(c => _limits.IsEquality[c]).SelectMany(Plane);
        var block = Enumerable.Range(1, Patch.LargestBlock).FirstOrDefault(IsSumOver);

        // Where the cost is flat in places, a swap may change nothing, and so pass by chance.
        var isSure = block > 0 && !TestsOf(block).Exists(row => _points.Fitness.AsSpan(0, 2).Contains(_points.Fitness[row]));
        _found = new Structure(block, [.. planes]) { IsSettled = isSure };
        _isNoisy = _checksNoise && NoiseCheck.Differ(_limits, Answers.Row(0), Answers.Row(_count - 1), Answers.Row(1));
    }

    private static bool HasContinuous(Box box) => Enumerable.Range(0, box.Dimension).Any(i => box.Step(i) == 0);

    private static bool MeasuresPlanes(Box box, Limits limits) => limits.HasEqualities && box.Dimension <= MostMeasured;

    // With fewer than three blocks nearly anything is such a sum. Two variables can be swapped in only one way.
    private static int Swapped(Box box) => box.Dimension == 2 ? 2 : 2 * TestsPerBlock * Math.Min(Patch.LargestBlock, box.Dimension / 3);

    private static int BlockOf(int row) => 1 + ((row - 2) / (2 * TestsPerBlock));

    private List<int> TestsOf(int block) =>
        [.. Enumerable.Range(1, _swapped / 2).Select(pair => 2 * pair).Where(row => BlockOf(row) == block)];

    private bool IsSumOver(int block)
    {
        double Cost(int row) => _points.Fitness[row].Cost;
        var rows = TestsOf(block);
        var spread = Enumerable.Range(1, 1 + _swapped).Max(row => Math.Abs(Cost(row) - Cost(0)));
        var tolerance = (Precision * spread) + (Rounding * Math.Abs(Cost(0)));

        // On a plateau everything is such a sum.
        return rows.Count > 0 && spread > Plateau * Math.Abs(Cost(0)) && double.IsFinite(spread)
            && rows.All(row => Math.Abs(Cost(0) + Cost(1) - Cost(row) - Cost(row + 1)) <= tolerance);
    }

    private double[] Plane(int constraint)
    {
        double Number(int row) => Answers.Constraints(row)[constraint];
        var plane = new double[Box.Stride + 1];
        var normal = plane.AsSpan(0, Box.Stride);
        var size = 0.0;
        for (var i = 0; i < Box.Dimension; i++)
        {
            normal[i] = (Number(2 + _swapped + i) - Number(0)) / (_points[2 + _swapped + i][i] - _points[0][i]);
            size += Math.Abs(normal[i]) * Box.Width(i);
        }

        plane[^1] = Number(0) - Algebra.Dot(normal, _points[0]);
        var isLinear = size > 0;
        for (var row = 1; row < 2 + _swapped; row++)
        {
            isLinear &= Math.Abs(Algebra.Dot(normal, _points[row]) + plane[^1] - Number(row)) <= Precision * size;
        }

        // In parts of the equality's size, so that a point projected onto it meets the relative tolerance.
        var scale = _limits.IsRelative(constraint) ? Math.Min(size, _limits.SizeIn(Answers.Row(0), constraint)) : 1;
        return isLinear ? Array.ConvertAll(plane, number => number / scale) : [];
    }
}
