using System.Collections.Immutable;
using ClusterEma.Algorithms;
using ClusterEma.Input;
using ClusterEma.Islands;
using ClusterEma.Registry;

namespace ClusterEma.Runs;

/// <summary>Checks run options against a problem and fills in the defaults, which never depend on cores or nodes.</summary>
internal static class Planner
{
    /// <summary><paramref name="threads"/> are those that the run has now, where its options do not say.</summary>
    public static RunPlan Plan(Problem problem, RunOptions options, int? threads = null)
    {
        NameLengths.Check(problem, options);
        CheckRanges(options);
        var algorithms = AlgorithmRegistry.Parse(options.Algorithm ?? AlgorithmRegistry.Default, options.CustomAlgorithms);
        var budget = options.Evaluations ?? RunPlan.DefaultBudget(problem);
        var islands = options.Islands ?? DefaultIslands(problem.Space.Box.Dimension, budget, algorithms.Length);
        if (islands < algorithms.Length)
        {
            throw new InputException($"{algorithms.Length} algorithms need at least {algorithms.Length} islands, not {islands}.")
            {
                Option = "islands",
            };
        }

        CheckParameters(algorithms, options.Parameters);
        Array.ForEach(algorithms, algorithm => algorithm.Check(new Settings(algorithm, options.Parameters)));
        var takesAll = TakesAllThreads(options);
        var plan = new RunPlan
        {
            Algorithm = string.Join(',', algorithms.Select(algorithm => algorithm.Name)),
            Parameters = options.Parameters.ToImmutableSortedDictionary(StringComparer.Ordinal),
            Islands = islands,
            Topology = options.Topology ?? Topology.Ring,
            Migrants = options.Migrants ?? 2,
            MigrationInterval = options.MigrationInterval,
            Evaluations = options is { Evaluations: null, Time: not null } ? null : budget,
            Seconds = options.Time?.TotalSeconds,
            Target = options.Target,
            Stall = options.Stall,
            Parallel = takesAll ? Math.Clamp(threads ?? options.Threads ?? 1, 1, RunOptionTable.MostInFlight) : options.Parallel,
            IsAsync = options.Async == true,
            GrowsWithThreads = takesAll && options.Async == true,
            CustomAlgorithms = options.CustomAlgorithms,
            StartingPoints = StartingPoints.Checked(problem, options.StartingPoints, budget),
            Known = StartingPoints.Known(problem, options),

            // Short enough to type, and exact in every JSON reader.
            Seed = options.Seed ?? Random.Shared.Next(),
        };

        // One island fills any number of workers with copies of its search, and waits for no other at the end of an epoch.
        plan = options.Islands is null && plan.IsPipelined(problem) ? plan with { Islands = algorithms.Length } : plan;
        return !(plan.Parallel < plan.Islands) || !plan.IsPipelined(problem) ? plan
            : takesAll && plan.Islands <= RunOptionTable.MostInFlight ? plan with { Parallel = plan.Islands }
            : throw new InputException($"Each of the {plan.Islands} islands needs a point in flight, and {plan.Parallel} are too few.")
            {
                Option = "parallel",
            };
    }

    /// <summary>Whether the points in flight follow from the threads.</summary>
    public static bool TakesAllThreads(RunOptions options) =>
        options is { Parallel: RunOptions.AllThreads } or { Parallel: null, Async: true };

    /// <summary>The plan of a run whose islands all live in this process.</summary>
    public static RunPlan PlanHere(Problem problem, RunOptions options)
    {
        ArgumentNullException.ThrowIfNull(problem);
        var plan = Plan(problem, options) with { Exceptions = new ExceptionLog() };
        MemoryEstimate.Check(problem, plan, isStored: false);
        return plan;
    }

    /// <summary>Refuses a parameter that none of the algorithms has, or that is out of its range.</summary>
    public static void CheckParameters(AlgorithmInfo[] algorithms, IReadOnlyDictionary<string, double> chosen)
    {
        var known = algorithms.Distinct().SelectMany(algorithm => algorithm.Keys).ToLookup(entry => entry.Key, entry => entry.Parameter);
        foreach (var (key, value) in chosen.OrderBy(entry => entry.Key, StringComparer.Ordinal))
        {
            if (!known.Contains(key))
            {
                string[] names = [.. known.Select(group => group.Key).Where(name => name.Contains('.') == key.Contains('.'))];
                var owners = string.Join(" or ", algorithms.Select(algorithm => algorithm.Name).Distinct());
                throw new InputException($"'{key}' is not a parameter of {owners}.{Spelling.HintOrList(key, names)}") { Option = "set" };
            }

            foreach (var parameter in known[key])
            {
                parameter.Check(key, value);
            }
        }
    }

    // An island needs about 1000 evaluations per variable to get anywhere, and more than four only pay on a generous budget.
    private static int DefaultIslands(int dimension, long budget, int algorithms)
    {
        var affordable = budget / (1000L * (dimension + 5));
        var islands = affordable switch { >= 320 => 16, >= 160 => 8, >= 4 => 4, >= 2 => 2, _ => 1 };
        return (islands + algorithms - 1) / algorithms * algorithms;
    }

    // Options set in code have not been through the table that checks those given as text.
    private static void CheckRanges(RunOptions options)
    {
        foreach (var (name, text) in RunOptionTable.Describe(options).Where(option => option.Name is not ("algorithm" or "set")))
        {
            try
            {
                RunOptionTable.Find(name).Parse(options, text);
            }
            catch (InputException error)
            {
                throw new InputException($"The option {name} is wrong: {error.Message}", error);
            }
        }
    }
}
