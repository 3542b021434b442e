using ClusterEma.Cluster.Coordination;

namespace ClusterEma.Cluster.Service;

/// <param name="Address">host:port, as peers dial it.</param>
/// <param name="State">joining, up, leaving, down, unreachable or other-build, which also stands for other arithmetic.</param>
/// <param name="Threads">How many evaluations it makes at once.</param>
/// <param name="MayCoordinate">Whether it has a store.</param>
/// <param name="IsCoordinator">Whether the coordinator is there now.</param>
/// <param name="AllowsCode">Whether it runs programs and assemblies.</param>
internal sealed record NodeStatus(string Address, string State, int Threads, bool MayCoordinate, bool IsCoordinator, bool AllowsCode);

/// <param name="Id">The run.</param>
/// <param name="Problem">Its problem's name.</param>
/// <param name="Evaluations">How far it is.</param>
/// <param name="Islands">The address of each island's node; empty while they are being placed.</param>
/// <param name="Attempts">The latest attempts under this coordinator.</param>
internal sealed record RunStatus(
    string Id, string Problem, long Evaluations, IReadOnlyList<string> Islands, IReadOnlyList<AttemptStatus> Attempts)
{
    /// <summary>See <see cref="RunProgress.Waiting"/>.</summary>
    public string? Waiting { get; init; }
}

internal sealed record ClusterStatus(string Build, IReadOnlyList<NodeStatus> Nodes, IReadOnlyList<RunStatus> Runs);
