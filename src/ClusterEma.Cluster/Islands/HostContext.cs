using System.Diagnostics;
using Akka.Actor;
using ClusterEma.Cluster.Evaluation;
using ClusterEma.Cluster.Protocol;

namespace ClusterEma.Cluster.Islands;

/// <summary>What the islands of one attempt on one node share.</summary>
internal sealed record HostContext(
    Attempt Attempt, IActorRef Coordinator, Post Post, EvaluatorPool Evaluators, EvaluationThreads EvaluationThreads, TimeSpan ReportEvery)
{
    private static readonly long TurnTicks = Stopwatch.Frequency / 200;

    // After each turn another core may have to fetch the island's population, so turns are long where nobody loses by it.
    private static readonly long LongTurnTicks = Stopwatch.Frequency / 20;

    /// <summary>Raised, on any thread, when <see cref="ThreadsAtHand"/> has changed.</summary>
    public event Action? ThreadsChanged;

    /// <summary>This node's threads, and those of the nodes that it can lend to.</summary>
    public int ThreadsAtHand
    {
        get => Math.Max(field, EvaluationThreads.Count);
        set
        {
            if (Interlocked.Exchange(ref field, value) != value)
            {
                ThreadsChanged?.Invoke();
            }
        }
    }

    /// <summary>Who lends costly batches to other nodes.</summary>
    public IActorRef Lending { get; set; } = ActorRefs.Nobody;

    public int Islands { get; set; } = 1;

    /// <summary>
    /// Islands take turns on the threads. A run's islands divide one turn, so that many islands win it no more time than few.
    /// </summary>
    public long SliceTicks =>
        (EvaluationThreads.Runs == 1 && Islands % EvaluationThreads.Count == 0 ? LongTurnTicks : TurnTicks)
        * Math.Min(Islands, EvaluationThreads.Count) / Islands;
}
