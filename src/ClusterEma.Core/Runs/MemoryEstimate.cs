using ClusterEma.Algorithms;
using ClusterEma.Input;

namespace ClusterEma.Runs;

/// <summary>How much memory a run takes, known before it allocates anything.</summary>
internal static class MemoryEstimate
{
    public const string Advice = "Use fewer islands, a smaller population or fewer variables.";

    // An island's state has to fit one array of bytes.
    private const long MostNumbers = 200_000_000;

    // The runtime, the actors and the store's driver.
    private const long ProcessBytes = 110_000_000;

    // Bounds and the best point in reports and in the result; and, for a store, that point as JSON.
    private const int RowsOfRun = 8;
    private const int RowsOfStore = 16;

    // For each variable, where some are not continuous.
    private const long BytesToDecode = 64;

    /// <summary>The bytes of all islands' populations.</summary>
    public static long OfPopulations(Problem problem, RunPlan plan) =>
        sizeof(double) * Enumerable.Range(0, plan.Islands).Sum(island => NumbersOf(problem, plan, island));

    /// <summary>The peak of a process that has the whole run and no other.</summary>
    public static long OfRun(Problem problem, RunPlan plan, bool isStored) => ProcessBytes + NeedOf(problem, plan, isStored).InOneProcess;

    public static MemoryNeed NeedOf(Problem problem, RunPlan plan, bool isStored)
    {
        var row = (long)sizeof(double) * problem.Space.Box.Stride;
        var states = Enumerable.Range(0, plan.Islands)
            .Select(island => (sizeof(double) * NumbersOf(problem, plan, island)) + (row * Math.Max(1, plan.Migrants))).ToList();
        var messages = row * (1 + (plan.Islands > 1 ? plan.Migrants : 0));
        var ofProblem = (RowsOfRun * row) + (problem.Space.IsIdentity ? 0 : BytesToDecode * problem.Space.ValueCount);
        return new MemoryNeed(
            plan.Islands,
            Coordinator: ofProblem + (isStored ? states.Sum() + (RowsOfStore * row) : 0),
            Worker: ofProblem,
            LargestIsland: states.Max() + messages,
            AllIslands: states.Sum() + (plan.Islands * messages));
    }

    /// <summary>Refuses a run that does not fit this process.</summary>
    public static void Check(Problem problem, RunPlan plan, bool isStored, long? availableBytes = null)
    {
        if (Shortage(NeedOf(problem, plan, isStored).InOneProcess, availableBytes ?? AvailableMemory.Total) is { } shortage)
        {
            throw new InputException($"{shortage} {Advice}");
        }
    }

    /// <summary>Null where the run fits.</summary>
    public static string? Shortage(long bytes, long available) => bytes <= available
        ? null
        : $"The run needs about {AvailableMemory.Text(bytes)} of memory, but there are {AvailableMemory.Text(available)}.";

    private static long NumbersOf(Problem problem, RunPlan plan, int island)
    {
        var algorithm = plan.AlgorithmOf(island);
        var population = algorithm.Parameters.Count == 0
            ? 0
            : new Settings(algorithm, plan.Parameters).PopulationOr(Rows.Affordable(problem.Space.Box, double.MaxValue));
        var numbers = (long)population * algorithm.RowsPerMember * problem.Space.Box.Stride;
        numbers += problem.IsTradeOff ? 2L * FrontTally.Reserve * plan.FrontSizeOf(problem) * problem.Space.Box.Stride : 0;
        if (numbers > MostNumbers)
        {
            throw new InputException(
                $"A population of {population} with {problem.Space.Box.Dimension} variables has {numbers} numbers; an island holds at most "
                + $"{MostNumbers}. Lower it with --set population=N.");
        }

        // The copies that fill a window hold at most one more population, and as many members as it has points.
        var inFlight = plan.Parallel is { } parallel ? (parallel / plan.Islands) + 1L : 0;
        numbers += inFlight == 0 ? 0 : numbers + (inFlight * (algorithm.RowsPerMember + 2) * problem.Space.Box.Stride);
        return numbers <= MostNumbers ? numbers : throw new InputException(
            $"{plan.Parallel} points in flight with {problem.Space.Box.Dimension} variables need {numbers} numbers; an island holds "
            + $"at most {MostNumbers}. Give a lower number, or more islands.")
        {
            Option = "parallel",
        };
    }
}
