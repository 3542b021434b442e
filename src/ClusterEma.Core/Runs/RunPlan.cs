using ClusterEma.Algorithms;
using ClusterEma.Analysis;
using ClusterEma.Fronts;
using ClusterEma.Islands;
using ClusterEma.Kernels;
using ClusterEma.Model;
using ClusterEma.Registry;

namespace ClusterEma.Runs;

/// <summary>
/// Run options with every default filled in. With the problem it fixes the whole path of a run; <see cref="Seconds"/> only says where
/// on that path to stop.
/// </summary>
internal sealed record RunPlan
{
    private const int EpochsPerRun = 50;
    private const int FrontEpochsPerRun = 12;
    private const long ShortestEpoch = 200;
    private const int WindowsPerEpoch = 8;
    private const int FewestRepeats = 4;
    private const int EvaluationsPerRepeat = 20;

    public required string Algorithm { get; init; }

    public required IReadOnlyDictionary<string, double> Parameters { get; init; }

    public required int Islands { get; init; }

    public required Topology Topology { get; init; }

    public required int Migrants { get; init; }

    public required long Seed { get; init; }

    /// <summary>Null for the default, which follows from the budget.</summary>
    public long? MigrationInterval { get; init; }

    /// <summary>Null where only the clock ends the run.</summary>
    public long? Evaluations { get; init; }

    public double? Seconds { get; init; }

    public double? Target { get; init; }

    public long? Stall { get; init; }

    /// <summary>Null for the default: see <see cref="FrontSizeOf"/>.</summary>
    public int? FrontSize { get; init; }

    /// <summary>The points to keep in flight. Null for the default, which follows from the problem and the budget.</summary>
    public int? Parallel { get; init; }

    /// <summary>Whether results are taken as they arrive. The path then also depends on their order.</summary>
    public bool IsAsync { get; init; }

    /// <summary>Whether an asynchronous run keeps more than <see cref="Parallel"/> points in flight once it has more threads.</summary>
    public bool GrowsWithThreads { get; init; }

    /// <summary>The user's values. Where there are any, epoch 0 is an <see cref="Opening"/>.</summary>
    public IReadOnlyList<double[]> StartingPoints { get; init; } = [];

    /// <summary>Points that need no evaluation, each as the user's values followed by its row of outputs without residuals.</summary>
    public IReadOnlyList<double[]> Known { get; init; } = [];

    /// <summary>Algorithms of the library's user, which exist in this process only.</summary>
    public IReadOnlyList<AlgorithmInfo> CustomAlgorithms { get; init; } = [];

    /// <summary>Where the library keeps the objective's first exception.</summary>
    public ExceptionLog? Exceptions { get; init; }

    public bool HasOpening => StartingPoints.Count > 0;

    private enum Stream : ulong
    {
        Search,
        Noise,
        Routes,
        Scheduler,
    }

    public static long DefaultBudget(Problem problem) => Math.Clamp(10_000L * problem.Space.Box.Dimension, 50_000, 3_000_000);

    public AlgorithmInfo[] Algorithms => AlgorithmRegistry.Parse(Algorithm, CustomAlgorithms);

    /// <summary>The part of the budget or of the time that is spent, whichever is larger.</summary>
    public double FractionSpent(long evaluations, double seconds) =>
        Math.Min(1, Math.Max((double)evaluations / Evaluations ?? 0, seconds / Seconds ?? 0));

    public AlgorithmInfo AlgorithmOf(int island)
    {
        var algorithms = Algorithms;
        return algorithms[island % algorithms.Length];
    }

    /// <summary>The points in flight that the search is planned for, over all islands.</summary>
    public int InFlight(Problem problem) => Parallel ?? DefaultInFlight(problem);

    /// <summary>
    /// Whether each island keeps a <see cref="Window"/> of points in flight, which costs microseconds for each. At its own width a search
    /// takes a batch at a time instead, and so knows more when it chooses each point.
    /// </summary>
    public bool IsPipelined(Problem problem) => IsAsync || (Parallel is { } given && given != DefaultInFlight(problem));

    /// <summary>
    /// See <see cref="Window.Scale"/>. An asynchronous run has a few more points than threads, so that no thread waits while one is chosen.
    /// Any more would only grow stale in a queue.
    /// </summary>
    public double WindowScale(int threads) => !IsAsync ? 1
        : (double)Math.Min(threads + (threads / 8), GrowsWithThreads ? RunOptionTable.MostInFlight : Parallel!.Value) / Parallel!.Value;

    /// <summary>The run's evaluations when its search begins. <paramref name="origin"/> is as in <see cref="AlgorithmFactory"/>.</summary>
    public long SearchBegunAt(long origin) => origin > 0 ? origin : StartingPoints.Count;

    /// <summary>
    /// How many calls evaluate the answer again in a run of so many evaluations. They leave the search half of the budget, and the
    /// starting points all that they need.
    /// </summary>
    public int RecheckCalls(Problem problem, bool isNoisy, long evaluations)
    {
        var wanted = isNoisy ? Math.Clamp(evaluations / EvaluationsPerRepeat, FewestRepeats, Recheck.MostCalls)
            : problem.IsCostly || Known.Count > 0 ? 1
            : 0;
        return (int)(Evaluations is { } budget ? Math.Clamp(Math.Min(budget / 2, budget - StartingPoints.Count), 0, wanted) : wanted);
    }

    /// <summary>How many calls measure a fit's slopes at its answer: none where they would take over a third of the budget.</summary>
    public int ProbeCalls(Problem problem) =>
        FitProbes.CountFor(problem, Evaluations) is var calls && Evaluations - StartingPoints.Count < 3 * calls ? 0 : calls;

    /// <summary>How long after its time limit a run may take to evaluate its best point again.</summary>
    public double RecheckSeconds => Math.Max(2, 0.05 * Seconds ?? 0);

    /// <summary>The budget of the search itself.</summary>
    public long? SearchBudget(Problem problem, bool isNoisy) =>
        Evaluations - RecheckCalls(problem, isNoisy, Evaluations ?? 0) - ProbeCalls(problem);

    /// <summary>How many points a trade-off's result shows. By default they are fewer where they would have millions of numbers.</summary>
    public int FrontSizeOf(Problem problem) => FrontSize ?? Math.Clamp(1_000_000 / problem.Space.ValueCount, 10, 100);

    public List<Evaluated> KnownIn(Problem problem) =>
        [.. Known.Select(row => problem.Known(row[..problem.Space.ValueCount], row[problem.Space.ValueCount..]))];

    /// <summary>The <see cref="Points.NoiseSeed"/> of all of an island's points.</summary>
    public ulong NoiseSeedOf(int island) => SeedOf(Stream.Noise, island);

    public Island CreateIsland(Problem problem, int island)
    {
        var info = AlgorithmOf(island);
        var (known, precheck) = (KnownIn(problem), problem.CreatePrecheck());
        var opening = HasOpening ? new Opening(problem.Space, island == 0 ? StartingPoints : [], Opening.RoomFor(problem))
            : known.Count > 0 ? Opening.After(problem, known)
            : null;
        known.ForEach(point => opening!.Welcome(point));
        var target = Target is { } value ? problem.Signed(value) : double.NegativeInfinity;

        // Under noise a known value is only one sample, and does not stand in for another.
        var certain = problem.IsNoisy ? [] : known;
        var own = new IslandSetup(Migrants, target, NoiseSeedOf(island))
        {
            OnException = (epoch, error) => Exceptions?.Add(epoch, island, error),
            Filter = precheck is not null || certain.Count > 0 ? new BatchFilter(problem, precheck, certain) : null,
            Known = known,
            Window = IsPipelined(problem) ? new Window(problem.Layout, NoiseSeedOf(island), IsAsync) : null,
            Front = problem.IsTradeOff ? new Front(problem.Signs, FrontTally.Reserve * FrontSizeOf(problem)) : null,
        };
        return new Island(problem, Create, own, opening);

        Algorithm Create(Evaluated? start, long origin, int copy)
        {
            var budget = SearchBudget(problem, problem.IsNoisy) - SearchBegunAt(origin) ?? DefaultBudget(problem) - StartingPoints.Count;
            var horizon = new Horizon(Share(budget, island), Repeats: Evaluations is null);
            var seed = SeedOf(Stream.Search, island, origin);
            var setup = SetupOf(problem, info, copy == 0 ? seed : Generator.Derive(~seed, (ulong)copy), horizon);
            return info.Create(setup with { Start = start, Precheck = precheck, Known = known, Island = island, Islands = Islands });
        }
    }

    /// <summary>What directs that many islands of an algorithm.</summary>
    public Scheduler CreateScheduler(Problem problem, AlgorithmInfo info, int islands, long origin) => info.Scheduler.Create(
        new SchedulerSetup(
            SetupOf(problem, info, SeedOf(Stream.Scheduler, 0, origin), default), islands, Target is not null)
        {
            Migrates = Migrants > 0 && Topology != Topology.None,
        });

    /// <summary>Whose migrants open this epoch. Nobody has any before epoch 0.</summary>
    public Routes RoutesInto(long epoch) => HasOpening && epoch == 1
        ? Routes.FromFirst(Islands)
        : Routes.Of(epoch == 0 || Migrants == 0 ? Topology.None : Topology, Islands, SeedOf(Stream.Routes, epoch));

    /// <summary>Whether this epoch's routes are certain to be those of the one before.</summary>
    public bool KeepsRoutesInto(long epoch) => epoch > (HasOpening ? 2 : 1) && Topology != Topology.Random;

    /// <summary>The next epoch's evaluations over all islands.</summary>
    public long EpochLength(Problem problem, long spent, bool isNoisy)
    {
        // Where nothing has worked there is no best point to check, and the search gets the last calls too.
        var remaining = Math.Max(1, (SearchBudget(problem, isNoisy) ?? RunOptionTable.MostEvaluations) - spent);
        return (long)Int128.Min((Int128)(MigrationInterval ?? DefaultInterval(problem, spent)) * Islands, remaining);
    }

    /// <summary>An island's even part of a total. The parts add up exactly.</summary>
    public long Share(long total, int island) => (total / Islands) + (island < total % Islands ? 1 : 0);

    private AlgorithmSetup SetupOf(Problem problem, AlgorithmInfo info, ulong seed, Horizon horizon) =>
        new(problem.Space.Box, new Settings(info, Parameters), seed, horizon)
        {
            Limits = problem.Limits,
            Signs = problem.Signs,
            Total = problem.Total,
            IsNoisy = problem.IsNoisy,
            IsCostly = problem.IsCostly,
            BatchWidth = IsPipelined(problem) ? Math.Min(InFlightOnIsland(problem), AlgorithmSetup.UsualWidth)
                : problem.RunsCode ? AlgorithmSetup.UsualWidth
                : 1,
            InFlight = IsPipelined(problem) ? InFlightOnIsland(problem) : 0,
        };

    private int InFlightOnIsland(Problem problem) => (InFlight(problem) + Islands - 1) / Islands;

    // The islands of auto seldom work at the same time, so they count as one.
    private int DefaultInFlight(Problem problem)
    {
        var algorithms = Algorithms;
        var total = Enumerable.Range(0, Islands).GroupBy(island => algorithms[island % algorithms.Length]).Sum(islands =>
            (long)DefaultInFlight(problem, islands.Key) * (islands.Key.Scheduler == EvenSplit.Info ? islands.Count() : 1));
        return (int)Math.Min(total, RunOptionTable.MostInFlight);
    }

    private int DefaultInFlight(Problem problem, AlgorithmInfo info)
    {
        var settings = new Settings(info, Parameters);
        return info.DefaultInFlight?.Invoke(settings, (Evaluations ?? DefaultBudget(problem)) / Islands)
            ?? (info.Parameters.Any(one => one.Name == "population") ? settings.PopulationOr(AlgorithmSetup.UsualWidth) : 1);
    }

    private long DefaultInterval(Problem problem, long spent)
    {
        // About half a second of a cheap objective, so that even the longest run has checkpoints and can move its islands.
        var longest = Math.Max(ShortestEpoch, 400_000_000L / (problem.Space.Box.Dimension + 50));
        var interval = Math.Clamp((Evaluations ?? spent) / Islands / EpochsPerRun, ShortestEpoch, longest);

        // A front is measured between epochs only, so a small budget has shorter ones, in whole batches.
        if (problem.IsTradeOff && interval == ShortestEpoch && InFlightOnIsland(problem) is var batch)
        {
            interval = Math.Max(1, Math.Min(interval, (Evaluations ?? spent) / Islands / FrontEpochsPerRun) / batch) * batch;
        }

        // No point is started between two epochs, so an epoch must be long beside one evaluation.
        interval = IsPipelined(problem) ? Math.Max(interval, WindowsPerEpoch * InFlightOnIsland(problem)) : interval;

        // A stall is noticed between epochs only.
        return Stall is { } stall ? Math.Min(interval, Math.Max(ShortestEpoch, stall / Islands / 4)) : interval;
    }

    // A search that takes over, or that has known points, must not draw the points of the one before it again.
    private ulong SeedOf(Stream stream, long index, long origin = 0)
    {
        var seed = Generator.Derive(Generator.Derive((ulong)Seed, (ulong)stream), (ulong)index);
        seed = Known.Count == 0 ? seed : Generator.Derive(seed, ~(ulong)Known.Count);
        return origin == 0 ? seed : Generator.Derive(seed, (ulong)origin);
    }
}
