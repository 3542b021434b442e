using ClusterEma.Algorithms;

namespace ClusterEma.Runs;

/// <summary>Refuses a run that cannot fit before it allocates anything.</summary>
internal static class MemoryEstimate
{
    // An island's state has to fit one array of bytes.
    private const long MostNumbers = 200_000_000;

    // The runtime, the actors and the store's driver.
    private const long ProcessBytes = 110_000_000;

    // Bounds and the best point in reports and in the result; and, for a store, that point as JSON.
    private const int RowsOfRun = 8;
    private const int RowsOfStore = 16;

    /// <summary>The bytes of all islands' populations.</summary>
    public static long OfPopulations(Problem problem, RunPlan plan) =>
        sizeof(double) * Enumerable.Range(0, plan.Islands).Sum(island => NumbersOf(problem, plan, island));

    /// <summary>
    /// The peak of the process that coordinates the run. It has its part of the islands, one in <paramref name="nodes"/>, and
    /// for a store a checkpoint of them all.
    /// </summary>
    public static long OfRun(Problem problem, RunPlan plan, bool isStored, int nodes = 1)
    {
        var row = (long)sizeof(double) * problem.Space.Box.Stride;
        var states = OfPopulations(problem, plan) + (row * plan.Islands * Math.Max(1, plan.Migrants));
        var messages = row * plan.Islands * (1 + (plan.Islands > 1 ? plan.Migrants : 0));
        var own = (double)((plan.Islands + nodes - 1) / nodes) / plan.Islands;
        return ProcessBytes + (long)(own * (states + messages)) + (RowsOfRun * row) + (isStored ? states + (RowsOfStore * row) : 0);
    }

    /// <summary>The runtime's figure for <paramref name="availableBytes"/>, the default, heeds a container's limit.</summary>
    public static void Check(Problem problem, RunPlan plan, bool isStored, int nodes = 1, long? availableBytes = null)
    {
        var (bytes, available) = (OfRun(problem, plan, isStored, nodes), availableBytes ?? GC.GetGCMemoryInfo().TotalAvailableMemoryBytes);

        // That figure is for the heap, and leaves room for the rest of the process.
        if (bytes - ProcessBytes > available)
        {
            throw new InputException(FormattableString.Invariant(
                $"The run needs about {bytes / 1e9:0.0} GB, but there are {available / 1e9:0.0} GB. ")
                + "Use fewer islands or a smaller population.");
        }
    }

    private static long NumbersOf(Problem problem, RunPlan plan, int island)
    {
        var algorithm = plan.AlgorithmOf(island);
        var population = algorithm.Parameters.Count == 0
            ? 0
            : new Settings(algorithm, plan.Parameters).PopulationOr(Rows.Affordable(problem.Space.Box, double.MaxValue));
        var numbers = (long)population * algorithm.RowsPerMember * problem.Space.Box.Stride;
        return numbers <= MostNumbers ? numbers : throw new InputException(
            $"A population of {population} with {problem.Space.Box.Dimension} variables has {numbers} numbers; an island holds at most "
            + $"{MostNumbers}. Lower it with --set population=N.");
    }
}
