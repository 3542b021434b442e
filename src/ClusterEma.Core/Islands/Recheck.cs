using ClusterEma.Algorithms;

namespace ClusterEma.Islands;

/// <summary>To the island itself, not its algorithm: evaluate the run's best point again, with these values of the user's.</summary>
internal sealed record Recheck(double[] Values) : Assignment
{
    public override bool StartsAfresh => false;
}
