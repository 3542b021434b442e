using System.Collections.Immutable;
using ClusterEma.Input;
using ClusterEma.Registry;

namespace ClusterEma.Runs;

/// <summary>
/// One run option as text. <paramref name="Name"/> is its flag without the dashes. One without an <paramref name="Argument"/> is a switch,
/// whose text is true or false.
/// </summary>
internal sealed record RunOption(string Name, string? Argument, string Help, Func<RunOptions, string, RunOptions> Parse)
{
    /// <summary>Sets the option. A mistake is thrown without a place, which the caller knows.</summary>
    public RunOptions Apply(RunOptions options, string text)
    {
        try
        {
            return Parse(options, text);
        }
        catch (InputException error)
        {
            throw new InputException(error.Message, error) { Option = Name };
        }
    }
}

/// <summary>The options that the command line and a problem file's [run] table share.</summary>
internal static class RunOptionTable
{
    public const int MostIslands = 10_000;
    public const int MostMigrants = 1000;
    public const int MostThreads = 1024;
    public const int MostInFlight = 4096;
    public const int MostOnFront = 1000;
    public const long MostEvaluations = 1_000_000_000_000_000;

    public static IReadOnlyList<RunOption> All { get; } =
    [
        new("algorithm", "A[,B…]", "The algorithm, or several, dealt to the islands in turn. See `ema list algorithms`.",
            (o, text) => o with { Algorithm = string.Join(',', AlgorithmRegistry.Parse(text).Select(algorithm => algorithm.Name)) }),
        new("set", "KEY=VALUE", "An algorithm parameter; ALGORITHM.KEY=VALUE sets it in one algorithm. May be repeated.", SetParameter),
        new("islands", "N", "How many populations search side by side.",
            (o, text) => o with { Islands = (int)Quantities.Count(text, 1, MostIslands) }),
        new("topology", "ring|torus|star|full|random|none", "Which islands receive an island's migrants.",
            (o, text) => o with { Topology = ParseTopology(text) }),
        new("migrants", "N", "How many of its best an island sends to each neighbour.",
            (o, text) => o with { Migrants = (int)Quantities.Count(text, 0, MostMigrants) }),
        new("migration-interval", "EVALUATIONS", "Evaluations per island between migrations.",
            (o, text) => o with { MigrationInterval = Quantities.Count(text, 1, MostEvaluations) }),
        new("evaluations", "N", "The budget over all islands, never exceeded: 50000, 1e6 or 1_000_000.",
            (o, text) => o with { Evaluations = Quantities.Count(text, 1, MostEvaluations) }),
        new("time", "DURATION", "Stop after this long: 90s, 5m or 1h30m.", (o, text) => o with { Time = Quantities.Duration(text) }),
        new("target", "VALUE", "Stop once a feasible point is this good.", (o, text) => o with { Target = Quantities.Number(text) }),
        new("stall", "EVALUATIONS", "Stop after this many evaluations without improvement.",
            (o, text) => o with { Stall = Quantities.Count(text, 1, MostEvaluations) }),
        new("front-size", "N", "With several objectives: the most points of the front. Default: 100.",
            (o, text) => o with { FrontSize = (int)Quantities.Count(text, 2, MostOnFront) }),
        new("seed", "S", "Repeats a run exactly. Drawn and reported when left out.",
            (o, text) => o with { Seed = Quantities.Count(text, 0, long.MaxValue) }),
        new("threads", "N", "Changes the speed, never the result. Default: one per core.",
            (o, text) => o with { Threads = (int)Quantities.Count(text, 1, MostThreads) }),
        new("parallel", "N|all", "Evaluations to keep in flight; all is one for each thread. Part of the run, like the seed.",
            (o, text) => o with { Parallel = ParseParallel(text) }),
        new("async", null, "Use each result as it arrives, so that no worker waits. The seed alone then does not repeat the run.",
            (o, text) => o with { Async = ParseSwitch(text) }),
    ];

    /// <summary>The options that are set, as the name and the text that <see cref="RunOption.Apply"/> reads back.</summary>
    public static IEnumerable<(string Name, string Text)> Describe(RunOptions options)
    {
        (string Name, object? Value)[] values =
        [
            ("algorithm", options.Algorithm),
            .. options.Parameters.OrderBy(p => p.Key, StringComparer.Ordinal)
                .Select(p => ("set", (object?)$"{p.Key}={Quantities.Text(p.Value)}")),
            ("islands", options.Islands), ("topology", options.Topology?.ToString().ToLowerInvariant()), ("migrants", options.Migrants),
            ("migration-interval", options.MigrationInterval), ("evaluations", options.Evaluations),
            ("time", options.Time is { } time ? FormattableString.Invariant($"{time.TotalSeconds:0.#######}s") : null),
            ("target", options.Target), ("stall", options.Stall), ("front-size", options.FrontSize),
            ("seed", options.Seed), ("threads", options.Threads),
            ("parallel", options.Parallel == RunOptions.AllThreads ? "all" : options.Parallel),
            ("async", options.Async switch { true => "true", false => "false", null => null }),
        ];
        return values.Where(option => option.Value is not null)
            .Select(option => (option.Name, FormattableString.Invariant($"{option.Value}")));
    }

    public static RunOption Find(string name) =>
        All.FirstOrDefault(option => option.Name == name)
        ?? throw new InputException($"Unknown option '{name}'.{Spelling.HintOrList(name, [.. All.Select(option => option.Name)])}");

    private static Topology ParseTopology(string text)
    {
        string[] names = [.. Enum.GetNames<Topology>().Select(name => name.ToLowerInvariant())];
        return names.Contains(text, StringComparer.OrdinalIgnoreCase)
            ? Enum.Parse<Topology>(text, ignoreCase: true)
            : throw new InputException($"Unknown topology '{text}'.{Spelling.HintOrList(text, names)}");
    }

    private static int ParseParallel(string text) =>
        text.Trim().Equals("all", StringComparison.OrdinalIgnoreCase) ? RunOptions.AllThreads
        : text.Trim() is [>= 'A' and <= 'z', ..] ? throw new InputException($"'{text}' is neither a number nor 'all'.")
        : (int)Quantities.Count(text, 1, MostInFlight);

    private static bool ParseSwitch(string text) =>
        bool.TryParse(text, out var isOn) ? isOn : throw new InputException($"'{text}' is neither true nor false.");

    private static RunOptions SetParameter(RunOptions options, string text) =>
        text.Split('=', 2, StringSplitOptions.TrimEntries) is [{ Length: > 0 } key, var value]
            ? options with { Parameters = options.Parameters.ToImmutableDictionary().SetItem(key, Quantities.Number(value)) }
            : throw new InputException($"'{text}' is not KEY=VALUE, such as population=100.");
}
