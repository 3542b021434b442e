using System.Collections.Concurrent;
using ClusterEma.Cluster.Placing;
using ClusterEma.Cluster.Protocol;

namespace ClusterEma.Cluster.Coordination;

/// <summary>What all runs of one coordinator share. None of its times changes a result.</summary>
internal sealed record CoordinatorContext(WorkerRegistry Registry, Post Post)
{
    /// <summary>The runs under way, from which a node in the same process takes its problems.</summary>
    public ConcurrentDictionary<string, ActiveRun> ActiveRuns { get; } = [];

    public Action<string> Log { get; init; } = _ => { };

    /// <summary>How often progress is published.</summary>
    public TimeSpan Tick { get; init; } = TimeSpan.FromMilliseconds(100);

    /// <summary>How long a request may go unanswered before it is repeated.</summary>
    public TimeSpan RepeatAfter { get; init; } = TimeSpan.FromSeconds(1);

    public TimeSpan CheckpointEvery { get; init; } = TimeSpan.FromSeconds(3);

    /// <summary>How long a run that is taken over waits for the nodes that evaluated its program to join again.</summary>
    public TimeSpan RejoinWait { get; init; } = TimeSpan.FromSeconds(30);

    public double CheckpointSpacing { get; init; } = 20;

    /// <summary>Whether a user waits at this process, rather than a cluster serving many.</summary>
    public bool IsLocal { get; init; } = true;

    /// <summary>How long an unreachable store may hold up a recovery or the result.</summary>
    public TimeSpan StoreTimeout => IsLocal ? TimeSpan.FromSeconds(60) : TimeSpan.MaxValue;

    /// <summary>Breaks off a stored run's evaluations on all nodes. Otherwise they go on, for the next attempt.</summary>
    public void EndEvaluations(RecordAddress? record) =>
        Array.ForEach(record is null ? [] : Registry.All, worker => Post(worker.Node, new EndEvaluations(record!)));

    /// <summary>Checkpoints of a huge state are spaced out to take a twentieth of the time, but come at least once a minute.</summary>
    public TimeSpan CheckpointAfter(TimeSpan lastTook) =>
        TimeSpan.FromSeconds(Math.Clamp(CheckpointSpacing * lastTook.TotalSeconds, CheckpointEvery.TotalSeconds, 60));
}
