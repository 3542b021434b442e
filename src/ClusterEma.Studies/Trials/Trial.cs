using ClusterEma.Problems.Sources;

namespace ClusterEma.Studies.Trials;

/// <summary>One run of a study. With its seed in <paramref name="Options"/>, <c>ema run</c> repeats it exactly.</summary>
internal sealed record Trial(ProblemSource Source, RunOptions Options);
