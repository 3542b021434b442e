using ClusterEma.Algorithms;

namespace ClusterEma.Runs;

/// <summary>Refuses a run that cannot fit before it allocates anything.</summary>
internal static class MemoryEstimate
{
    // An island's state has to fit one array of bytes.
    private const long MostNumbers = 200_000_000;

    /// <summary>The bytes of one island's population and elite.</summary>
    public static long OfIsland(Problem problem, RunPlan plan, int island)
    {
        var algorithm = plan.AlgorithmOf(island);
        var population = algorithm.Parameters.Count == 0
            ? 0
            : new Settings(algorithm, plan.Parameters).PopulationOr(Rows.Affordable(problem.Space.Box, double.MaxValue));
        var numbers = (long)population * algorithm.RowsPerMember * problem.Space.Box.Stride;
        if (numbers > MostNumbers)
        {
            throw new InputException(
                $"A population of {population} with {problem.Space.Box.Dimension} variables has {numbers} numbers; an island holds at most "
                + $"{MostNumbers}. Lower it with --set population=N.");
        }

        return sizeof(double) * (numbers + (2L * (plan.Migrants + 1) * problem.Space.Box.Stride));
    }

    public static void Check(Problem problem, RunPlan plan, long availableBytes)
    {
        var bytes = Enumerable.Range(0, plan.Islands).Sum(island => OfIsland(problem, plan, island));
        if (bytes > availableBytes)
        {
            throw new InputException(FormattableString.Invariant(
                $"The run needs about {bytes / 1e9:0.0} GB, but there are {availableBytes / 1e9:0.0} GB. Use fewer islands or a smaller population."));
        }
    }
}
