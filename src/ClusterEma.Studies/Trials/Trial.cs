using ClusterEma.Problems.Files;
using ClusterEma.Problems.Sources;

namespace ClusterEma.Studies.Trials;

/// <summary>One run of a study. With its seed in <paramref name="Options"/>, <c>ema run</c> repeats it exactly.</summary>
internal sealed record Trial(ProblemSource Source, RunOptions Options)
{
    /// <summary>The source as loaded, where trials share it.</summary>
    public LoadedProblem? Loaded { get; init; }

    /// <summary>Its name on a cluster, by which a later process finds it again.</summary>
    public string? Id { get; init; }
}
