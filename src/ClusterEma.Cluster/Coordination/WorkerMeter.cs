using Akka.Actor;
using ClusterEma.Cluster.Protocol;

namespace ClusterEma.Cluster.Coordination;

/// <summary>Adds up a run's threads, and the time that its hosts spend in slow evaluations. Times are seconds on any clock.</summary>
internal sealed class WorkerMeter(WorkerUse? earlier)
{
    // A host reports several times as often, so after this long it is idle or gone.
    private const double StaleSeconds = 1;

    private readonly Dictionary<IActorRef, (ThreadsBusy Report, double At)> _hosts = [];
    private double _threadSeconds = earlier?.ThreadSeconds ?? 0;
    private double _measuredAt;

    public void Take(ThreadsBusy report, double now)
    {
        if (report.Seconds >= (_hosts.GetValueOrDefault(report.Host).Report?.Seconds ?? 0))
        {
            _hosts[report.Host] = (report, now);
        }
    }

    /// <summary>Counts these threads for the time since the last call. Null while no evaluation has been slow.</summary>
    public WorkerUse? Measure(int threads, double now)
    {
        (_threadSeconds, _measuredAt) = (_threadSeconds + (threads * (now - _measuredAt)), now);
        var recent = _hosts.Values.Where(host => now - host.At < StaleSeconds).ToList();
        var busy = _hosts.Values.Sum(host => host.Report.Seconds) + recent.Sum(host => host.Report.UnderWay * (now - host.At));
        return earlier is null && _hosts.Count == 0 ? null : new WorkerUse(
            threads, Math.Min(threads, recent.Sum(host => host.Report.UnderWay)), busy + (earlier?.BusySeconds ?? 0), _threadSeconds);
    }
}
