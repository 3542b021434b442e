using System.Diagnostics.Metrics;

namespace ClusterEma.Cluster.Protocol;

/// <summary>What a process tells whoever listens to the meter named ClusterEma.</summary>
internal static class Telemetry
{
    private static readonly Meter Meter = new("ClusterEma");

    public static Counter<long> Evaluations { get; } =
        Meter.CreateCounter<long>("ema.evaluations", null, "Evaluations in epochs finished on this node.");

    public static UpDownCounter<long> Islands { get; } = Meter.CreateUpDownCounter<long>("ema.islands", null, "Islands on this node.");

    public static UpDownCounter<long> Runs { get; } = Meter.CreateUpDownCounter<long>("ema.runs", null, "Runs that this node coordinates.");

    public static Counter<long> Checkpoints { get; } =
        Meter.CreateCounter<long>("ema.checkpoints", null, "Checkpoints that this node wrote.");

    public static Counter<long> Recoveries { get; } =
        Meter.CreateCounter<long>("ema.recoveries", null, "Runs that this node took back to a checkpoint.");

    public static Counter<long> Suspicions { get; } =
        Meter.CreateCounter<long>("ema.suspicions", null, "Times that a node was found unreachable.");
}
