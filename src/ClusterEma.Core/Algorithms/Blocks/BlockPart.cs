using ClusterEma.Algorithms.Adaptive;
using ClusterEma.Algorithms.Evolution;
using ClusterEma.Kernels;
using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Blocks;

/// <summary>
/// The search of some variables while the others stay as they are: CMA-ES for a block, and the coordinate search for the variables that
/// are in none.
/// </summary>
internal sealed class BlockPart(AlgorithmSetup whole, int[] variables, bool isBlock)
{
    private const double FirstStep = 0.3;

    // A new start has so many times the population of the last.
    private const int Growth = 4;

    // A generation's spread is compared with what the coordinate search gains in so many evaluations.
    private const double GenerationSize = 16;

    private Algorithm? _search;
    private double[] _start = [];
    private ulong _seed;
    private int _samples;
    private int _starts;
    private double _promise = double.PositiveInfinity;
    private double _weight;

    public int[] Variables => variables;

    public bool IsBlock => isBlock;

    /// <summary>How much its next batch may change the cost. It falls to 0 as the search converges.</summary>
    public double Promise => Search.IsFinished ? 0 : _promise;

    /// <summary>How much a new start may be worth: the spread of its first samples, for each evaluation that such a start takes.</summary>
    public double Weight => isBlock ? _weight / Math.Pow(Growth, _starts) : 0;

    private Algorithm Search => _search!;

    public static BlockPart Persist(Archive archive, BlockPart? saved, AlgorithmSetup whole)
    {
        var (variables, isBlock) = (saved?.Variables ?? [], saved?.IsBlock ?? false);
        archive.Array(ref variables);
        archive.Value(ref isBlock);
        var part = saved ?? new BlockPart(whole, variables, isBlock);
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
        var least = Math.Max(whole.WideBatch, CmaStart.DefaultSamples(variables.Length));
        _samples = Math.Min(mostSamples, _starts == 0 ? least : Growth * _samples);
        _start = _starts++ == 0 ? Array.ConvertAll(variables, i => point[i]) : [];
        (_seed, _promise) = (random.Bits(), double.PositiveInfinity);
        _search = Create();
    }

    /// <summary>Says that other parts have changed the cost.</summary>
    public void Resume() => (_search as OscillatingMarket)?.Join(_start);

    /// <summary>Fills the first rows with the point, changed in its own variables, and returns how many.</summary>
    public int Propose(ReadOnlySpan<double> point, Rows rows)
    {
        var own = Search.Ask();
        for (var row = 0; row < own.Count; row++)
        {
            var target = rows[row];
            var values = own[row];
            point.CopyTo(target);
            for (var j = 0; j < variables.Length; j++)
            {
                target[variables[j]] = values[j];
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
        var latest = isBlock ? Math.Max(spread, gain) : Math.Max(gain * GenerationSize / fitness.Length, 1e-14 * spread);
        var memory = isBlock ? 10 : Math.Max(10, 2.0 * variables.Length / fitness.Length);
        _weight = _starts == 1 && double.IsInfinity(_promise) ? spread : _weight;
        _promise = double.IsInfinity(_promise) ? Math.Max(latest, spread) : _promise + ((latest - _promise) / memory);
    }

    private Algorithm Create()
    {
        double[] Own(Func<int, double> of) => [.. variables.Select(of)];
        var box = new Box(Own(i => whole.Box.Lower[i]), Own(i => whole.Box.Upper[i]), Own(whole.Box.Step));
        var setup = whole with { Box = box, Seed = _seed, Total = null, Start = _start is [] ? null : new(_start, [], Fitness.Failed) };
        return isBlock
            ? new Cmaes(setup, new CmaStart(_samples, _samples, FirstStep, IsDiagonal: false))
            : new OscillatingMarket(setup, new Patch(0, variables.Length, 2));
    }
}
