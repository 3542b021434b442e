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
        CheckObjectives(problem, options, algorithms);
        var budget = options.Evaluations ?? RunPlan.DefaultBudget(problem);
        var islands = options.Islands ?? DefaultIslands(problem, budget, algorithms.Length);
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

        // Short enough to type, and exact in every JSON reader.
        var seed = options.Seed ?? Random.Shared.Next();
        var plan = new RunPlan
        {
            Algorithm = string.Join(',', algorithms.Select(algorithm => algorithm.Name)),
            Parameters = options.Parameters.ToImmutableSortedDictionary(StringComparer.Ordinal),
            Islands = islands,
            Topology = options.Topology ?? Topology.Ring,
            Migrants = options.Migrants ?? (problem.IsTradeOff ? 16 : 2),
            MigrationInterval = options.MigrationInterval,
            Evaluations = options is { Evaluations: null, Time: not null } ? null : budget,
            Seconds = options.Time?.TotalSeconds,
            Target = options.Target,
            Stall = options.Stall,
            FrontSize = options.FrontSize,
            Parallel = takesAll ? Math.Clamp(threads ?? options.Threads ?? 1, 1, RunOptionTable.MostInFlight) : options.Parallel,
            IsAsync = options.Async == true,
            GrowsWithThreads = takesAll && options.Async == true,
            CustomAlgorithms = options.CustomAlgorithms,
            StartingPoints = StartingPoints.Checked(problem, StartingPoints.Of(problem, options, seed), budget),
            Known = StartingPoints.Known(problem, options),
            Seed = seed,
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

    private static void CheckObjectives(Problem problem, RunOptions options, AlgorithmInfo[] algorithms)
    {
        var has = $"The problem has {problem.Goals.Count} objectives";
        var suited = string.Join(", ", AlgorithmRegistry.All.Where(algorithm => algorithm.FindsFronts).Select(algorithm => algorithm.Name));
        var (option, fault) = problem switch
        {
            { IsTradeOff: false } => ("front-size", options.FrontSize is null ? null : "The problem has one objective, and so no front."),
            { IsNoisy: true } => ((string?)null, $"{has} and is noisy. Its front would consist of lucky values. Average inside the "
                + "objective, or keep one objective and limit the others by constraints."),
            _ when options.Target is not null =>
                ("target", $"{has}, and a target is one value. Stop by --stall, or limit an objective by a constraint."),
            _ => ("algorithm", Array.Find(algorithms, algorithm => !algorithm.FindsFronts) is { } single
                ? $"{has}, and {single.Name} searches for one. These find a front: {suited}."
                : null),
        };
        if (fault is not null)
        {
            throw new InputException(fault) { Option = option };
        }
    }

    // An island needs about 1000 evaluations per variable to get anywhere, and more than four only pay on a generous budget. A part of
    // a front needs several times as many.
    private static int DefaultIslands(Problem problem, long budget, int algorithms)
    {
        var affordable = budget / ((problem.IsTradeOff ? 3000L : 1000L) * (problem.Space.Box.Dimension + 5));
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
