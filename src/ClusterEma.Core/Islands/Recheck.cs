using ClusterEma.Algorithms;

namespace ClusterEma.Islands;

/// <summary>To the island itself, not its algorithm: spend the allowance on evaluating the run's answer again.</summary>
/// <param name="Values">The answer, as the user's values.</param>
/// <param name="Made">How many such calls earlier epochs have made.</param>
internal sealed record Recheck(double[] Values, int Made) : Assignment
{
    /// <summary>The most calls that a run spends on it.</summary>
    public const int MostCalls = 200;

    /// <summary>Where there are any, these points beside the answer are evaluated instead.</summary>
    public double[][] Probes { get; init; } = [];

    public override bool StartsAfresh => false;
}
