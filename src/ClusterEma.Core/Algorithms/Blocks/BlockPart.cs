using ClusterEma.Algorithms.Adaptive;
using ClusterEma.Algorithms.Descent;
using ClusterEma.Algorithms.Evolution;
using ClusterEma.Kernels;
using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Blocks;

/// <summary>
/// The search of some groups of variables while the others stay as they are. A block is one large group, and gets CMA-ES, or a descent
/// where its matrix would take too long to learn. All other variables share one coordinate search.
/// </summary>
internal sealed class BlockPart(AlgorithmSetup whole, List<int[]> groups, bool isBlock)
{
    private const int LargestForCmaes = 256;
    private const double FirstStep = 0.3;

    // A new start has so many times the population of the last.
    private const int Growth = 4;

    // A generation's spread is compared with what the coordinate search gains in so many evaluations.
    private const double GenerationSize = 16;

    private readonly List<int[]> _groups = groups;
    private readonly int[] _variables = [.. groups.SelectMany(group => group)];
    private Algorithm? _search;
    private double[] _start = [];
    private ulong _seed;
    private int _samples;
    private int _starts;
    private double _promise = double.PositiveInfinity;
    private double _weight;

    public int Size => _variables.Length;

    public bool IsBlock => isBlock;

    /// <summary>How much its next batch may change the cost. It falls to 0 as the search converges.</summary>
    public double Promise => Search.IsFinished ? 0 : _promise;

    /// <summary>How much a new start may be worth: the spread of its first samples, for each evaluation that such a start takes.</summary>
    public double Weight => isBlock ? _weight / Math.Pow(Growth, _starts) : 0;

    /// <summary>Whether other parts may change the cost now. A descent compares the costs of several batches.</summary>
    public bool MayPause => _search is not LimitedBfgs { IsBetweenSteps: false };

    private Algorithm Search => _search!;

    public static BlockPart Persist(Archive archive, BlockPart? saved, AlgorithmSetup whole)
    {
        var (groups, isBlock) = (saved?._groups ?? [], saved?.IsBlock ?? false);
        archive.Arrays(groups);
        archive.Value(ref isBlock);
        var part = saved ?? new BlockPart(whole, groups, isBlock);
        archive.Array(ref part._start);
        archive.Value(ref part._seed);
        archive.Value(ref part._samples);
        archive.Value(ref part._starts);
        archive.Value(ref part._promise);
        archive.Value(ref part._weight);
        (part._search ??= part.Create()).Persist(archive);
        return part;
    }

    /// <summary>The first start is at the point, and later ones are at random with a larger population, of at most so many.</summary>
    public void Start(double[] point, Generator random, int mostSamples)
    {
        var least = Math.Max(whole.WideBatch, CmaStart.DefaultSamples(Size));
        _samples = Math.Min(mostSamples, _starts == 0 ? least : Growth * _samples);
        _start = _starts++ == 0 ? Array.ConvertAll(_variables, i => point[i]) : [];
        (_seed, _promise) = (random.Bits(), double.PositiveInfinity);
        _search = Create();
    }

    /// <summary>Says that other parts have changed the cost.</summary>
    public void Resume()
    {
        (_search as OscillatingMarket)?.TryJoin(_start);
        (_search as LimitedBfgs)?.EvaluateAgain();
    }

    /// <summary>Fills the first rows with the point, changed in its own variables, and returns how many.</summary>
    public int Propose(ReadOnlySpan<double> point, Rows rows)
    {
        var own = Search.Ask();
        for (var row = 0; row < own.Count; row++)
        {
            var target = rows[row];
            var values = own[row];
            point.CopyTo(target);
            for (var j = 0; j < Size; j++)
            {
                target[_variables[j]] = values[j];
            }
        }

        return own.Count;
    }

    /// <summary>Takes its batch, whose best point has lowered the best cost by <paramref name="gain"/>.</summary>
    public void Learn(ReadOnlySpan<Fitness> fitness, in Outputs answers, double gain)
    {
        Search.Tell(fitness, answers);
        var (lowest, sum, count) = (double.PositiveInfinity, 0.0, 0);
        foreach (var one in fitness)
        {
            (lowest, sum, count) = one.IsFailed ? (lowest, sum, count) : (Math.Min(lowest, one.Cost), sum + one.Cost, count + 1);
        }

        // A spread that is lost in the rounding now may matter once other parts have lowered the cost.
        var spread = count == 0 ? 0 : Math.Max((sum / count) - lowest, 1e-14 * Math.Abs(lowest));
        var isEvolving = _search is Cmaes;
        var latest = isEvolving ? Math.Max(spread, gain) : Math.Max(gain * GenerationSize / fitness.Length, 1e-14 * spread);
        var memory = isEvolving ? 10 : Math.Max(10, 2.0 * Size / fitness.Length);
        _weight = _starts == 1 && double.IsInfinity(_promise) ? spread : _weight;
        _promise = double.IsInfinity(_promise) ? Math.Max(latest, spread) : _promise + ((latest - _promise) / memory);
    }

    private Algorithm Create()
    {
        double[] Own(Func<int, double> of) => [.. _variables.Select(of)];
        var box = new Box(Own(i => whole.Box.Lower[i]), Own(i => whole.Box.Upper[i]), Own(whole.Box.Step));
        var setup = whole with { Box = box, Seed = _seed, Total = null, Start = _start is [] ? null : new(_start, [], Fitness.Failed) };
        var next = 0;
        return !isBlock ? new OscillatingMarket(setup, new Patch(_groups.ConvertAll(group => Array.ConvertAll(group, _ => next++))))
            : Size > LargestForCmaes ? new LimitedBfgs(setup)
            : new Cmaes(setup, new CmaStart(_samples, _samples, FirstStep, IsDiagonal: false));
    }
}
