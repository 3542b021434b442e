using System.Collections.Immutable;
using ClusterEma.Algorithms;
using ClusterEma.Algorithms.Custom;
using ClusterEma.Registry;

namespace ClusterEma;

/// <summary>How to search and when to stop. What is left out gets a default that depends on the problem and the budget only.</summary>
public sealed record RunOptions
{
    /// <summary>As <see cref="Parallel"/>: as many as the run has threads when it is submitted.</summary>
    public const int AllThreads = -1;

    /// <summary>An algorithm, or several with commas between them, which are dealt to the islands in turn.</summary>
    public string? Algorithm { get; init; }

    /// <summary>
    /// Algorithm parameters. A key such as <c>population</c> sets it wherever it exists, <c>ema.population</c> in one algorithm.
    /// </summary>
    public IReadOnlyDictionary<string, double> Parameters { get; init; } = ImmutableDictionary<string, double>.Empty;

    /// <summary>How many populations search side by side.</summary>
    public int? Islands { get; init; }

    /// <summary>Which islands receive an island's migrants.</summary>
    public Topology? Topology { get; init; }

    /// <summary>How many of its best an island sends to each neighbour after an epoch.</summary>
    public int? Migrants { get; init; }

    /// <summary>The length of an epoch, in evaluations per island.</summary>
    public long? MigrationInterval { get; init; }

    /// <summary>The budget over all islands. It is never exceeded. With a <see cref="Time"/> and no budget there is no limit.</summary>
    public long? Evaluations { get; init; }

    /// <summary>Stop after this much wall time.</summary>
    public TimeSpan? Time { get; init; }

    /// <summary>Stop at the end of the epoch in which a feasible point is at least this good. Not for a trade-off.</summary>
    public double? Target { get; init; }

    /// <summary>Stop at the end of the first epoch that comes this many evaluations after the last improvement.</summary>
    public long? Stall { get; init; }

    /// <summary>How many points a trade-off's <see cref="RunResult.Front"/> has at most, from 2 to 1000. The default is 100.</summary>
    public int? FrontSize { get; init; }

    /// <summary>The same problem, options and seed give the same result. Drawn when left out.</summary>
    public long? Seed { get; init; }

    /// <summary>How many evaluations may go on at once. It changes the speed, never the result. The default is one per core.</summary>
    public int? Threads { get; init; }

    /// <summary>
    /// How many evaluations the search keeps in flight, or <see cref="AllThreads"/>. Like the seed it is part of the run: the same seed
    /// and number give the same result on any number of threads.
    /// </summary>
    public int? Parallel { get; init; }

    /// <summary>Whether each result is used as it arrives. No thread then waits, but the seed alone no longer repeats the run.</summary>
    public bool? Async { get; init; }

    /// <summary>
    /// Points to evaluate first, exactly as given, so that the result is never worse than the best of them. Each holds every variable's
    /// numbers in the problem's order, with a label as its index. They count towards the budget. At most 10,000 points and
    /// 1,000,000 numbers.
    /// </summary>
    public IReadOnlyList<double[]> StartingPoints { get; init; } = [];

    /// <summary>
    /// Points that have been evaluated before, such as an earlier result's best or those of <see cref="ClusterEma.Problem.Describe"/>.
    /// The search begins from them and trusts their values, so they cost no evaluation. The last one checks the best point again.
    /// The limits are those of the starting points.
    /// </summary>
    public IReadOnlyList<Solution> KnownPoints { get; init; } = [];

    /// <summary>More known points, each as its values followed by its row of outputs.</summary>
    internal IReadOnlyList<double[]> KnownRows { get; init; } = [];

    internal IReadOnlyList<AlgorithmInfo> CustomAlgorithms { get; init; } = [];

    /// <summary>Whether they continue a saved run, whose names may be of any length.</summary>
    internal bool IsRestored { get; init; }

    internal bool HasPoints => StartingPoints.Count + KnownPoints.Count + KnownRows.Count > 0;

    /// <summary>These options with an algorithm of your own added to the list in <see cref="Algorithm"/>.</summary>
    /// <param name="name">What <see cref="Algorithm"/> and results call it.</param>
    /// <param name="create">Makes a new instance for each island that runs it.</param>
    /// <exception cref="InputException">The name is taken, or has other characters than letters, digits, - and _.</exception>
    public RunOptions WithAlgorithm(string name, Func<SearchContext, SearchAlgorithm> create)
    {
        ArgumentNullException.ThrowIfNull(create);
        if (string.IsNullOrEmpty(name) || !name.All(character => char.IsLetterOrDigit(character) || character is '-' or '_'))
        {
            throw new InputException($"An algorithm's name consists of letters, digits, - and _, unlike '{name}'.");
        }

        if (AlgorithmRegistry.All.Concat(CustomAlgorithms).Any(known => known.Name.Equals(name, StringComparison.OrdinalIgnoreCase)))
        {
            throw new InputException($"There is an algorithm named '{name}' already.");
        }

        return this with
        {
            Algorithm = Algorithm is null ? name : $"{Algorithm},{name}",
            CustomAlgorithms = [.. CustomAlgorithms, CustomAlgorithm.Info(name, create)],
        };
    }

    /// <summary>These options, with what they leave out taken from <paramref name="defaults"/>.</summary>
    internal RunOptions Over(RunOptions defaults) => new()
    {
        Algorithm = Algorithm ?? defaults.Algorithm,
        Parameters = defaults.Parameters.ToImmutableDictionary().SetItems(Parameters),
        Islands = Islands ?? defaults.Islands,
        Topology = Topology ?? defaults.Topology,
        Migrants = Migrants ?? defaults.Migrants,
        MigrationInterval = MigrationInterval ?? defaults.MigrationInterval,
        Evaluations = Evaluations ?? defaults.Evaluations,
        Time = Time ?? defaults.Time,
        Target = Target ?? defaults.Target,
        Stall = Stall ?? defaults.Stall,
        FrontSize = FrontSize ?? defaults.FrontSize,
        Seed = Seed ?? defaults.Seed,
        Threads = Threads ?? defaults.Threads,
        Parallel = Parallel ?? defaults.Parallel,
        Async = Async ?? defaults.Async,
        CustomAlgorithms = [.. CustomAlgorithms, .. defaults.CustomAlgorithms],
        StartingPoints = (HasPoints ? this : defaults).StartingPoints,
        KnownPoints = (HasPoints ? this : defaults).KnownPoints,
        KnownRows = (HasPoints ? this : defaults).KnownRows,
        IsRestored = IsRestored,
    };
}
