using ClusterEma.Storage;
using ClusterEma.Studies.Design;

namespace ClusterEma.Studies.Reports;

/// <summary>The <c>ema run</c> that takes a stored run's path again, for a POSIX shell.</summary>
internal static class RepeatCommand
{
    /// <summary><paramref name="startFile"/> names a file with the plan's starting points.</summary>
    public static string Of(RunDefinition definition, string? startFile)
    {
        var (source, plan) = definition;
        var options = new RunOptions
        {
            Algorithm = plan.Algorithm,
            Parameters = plan.Parameters,
            Islands = plan.Islands,
            Topology = plan.Topology,
            Migrants = plan.Migrants,
            MigrationInterval = plan.MigrationInterval,
            Evaluations = plan.Evaluations,
            Time = plan.Seconds is { } seconds ? TimeSpan.FromSeconds(seconds) : null,
            Target = plan.Target,
            Stall = plan.Stall,
            FrontSize = plan.FrontSize,
            Seed = plan.Seed,
            Parallel = plan.GrowsWithThreads ? null : plan.Parallel,
            Async = plan.IsAsync ? true : null,
        };
        return StudyCommands.Run(source, options, startFile is null ? [] : [startFile]);
    }
}
