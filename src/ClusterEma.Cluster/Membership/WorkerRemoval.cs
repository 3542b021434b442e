using System.Diagnostics;
using Akka.Actor;
using Akka.Cluster;

namespace ClusterEma.Cluster.Membership;

/// <summary>
/// Downs lost workers one by one, ahead of Akka's split brain resolver. That one waits until losses stop, and takes a worker that saw
/// another die before it died itself for a half-broken network, where it may down every node. A worker has no vote, so this is safe.
/// </summary>
internal sealed class WorkerRemoval : UntypedActor, IWithTimers
{
    // Shorter than the resolver's stable-after.
    private static readonly TimeSpan DownAfter = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan LookEvery = TimeSpan.FromMilliseconds(200);

    private readonly Akka.Cluster.Cluster _cluster = Akka.Cluster.Cluster.Get(Context.System);
    private Dictionary<UniqueAddress, long> _lostSince = [];

    public ITimerScheduler Timers { get; set; } = null!;

    protected override void PreStart() => Timers.StartPeriodicTimer(nameof(LookEvery), nameof(LookEvery), LookEvery);

    protected override void OnReceive(object message)
    {
        var state = _cluster.State;
        var lost = state.Unreachable.Where(IsActive).ToLookup(member => member.HasRole(Roles.Coordinator));
        _lostSince = lost[false].ToDictionary(
            worker => worker.UniqueAddress, worker => _lostSince.GetValueOrDefault(worker.UniqueAddress, Stopwatch.GetTimestamp()));

        // The smaller side of a partition is about to down itself, and each downed worker would make the resolver wait anew.
        if (2 * lost[true].Count() < state.Members.Count(member => IsActive(member) && member.HasRole(Roles.Coordinator)))
        {
            foreach (var (worker, _) in _lostSince.Where(since => Stopwatch.GetElapsedTime(since.Value) > DownAfter))
            {
                _cluster.Down(worker.Address);
            }
        }
    }

    private static bool IsActive(Member member) => member.Status is not (MemberStatus.Down or MemberStatus.Exiting);
}
