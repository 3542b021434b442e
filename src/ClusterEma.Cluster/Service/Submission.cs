using ClusterEma.Problems.Sources;

namespace ClusterEma.Cluster.Service;

/// <summary>A run to start. Submitting the same <paramref name="Id"/> again starts no second run.</summary>
/// <param name="Id">See <see cref="RunIds"/>.</param>
/// <param name="Source">The problem with its data.</param>
/// <param name="Options">They go over the problem file's own defaults.</param>
internal sealed record Submission(string Id, ProblemSource Source, RunOptions Options)
{
    /// <summary>The source as loaded, where the caller has it already. It never leaves the process.</summary>
    public Problems.Files.LoadedProblem? Loaded { get; init; }
}
