namespace ClusterEma.Cluster.Membership;

/// <summary>Why another node's results could differ from this one's.</summary>
/// <param name="Difference">Ends a sentence that begins with the other node's name.</param>
/// <param name="Remedy">What the user should do.</param>
internal sealed record Mismatch(string Difference, string Remedy);
