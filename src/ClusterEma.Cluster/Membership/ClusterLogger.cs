using Akka.Actor;
using Akka.Cluster;
using Akka.Event;
using ClusterEma.Cluster.Protocol;
using ClusterEma.Cluster.Wire;

namespace ClusterEma.Cluster.Membership;

/// <summary>Writes the node's log: who comes and goes, and Akka's warnings in one line each, without their repetitions.</summary>
internal sealed class ClusterLogger(Action<string> log) : UntypedActor
{
    private const int LongestLine = 300;
    private static readonly TimeSpan QuietFor = TimeSpan.FromSeconds(30);

    // Akka says these many times for every node that is lost, which the membership lines tell once.
    private static readonly string[] Noise =
    [
        "Association", "association", "gated", "quarantine", "Quarantine", "UNREACHABLE", "SBR", "Couldn't join seed", "Connection refused",
        "connection", "Connection", "unreachable", "heartbeat", "Heartbeat", "DeathPact", "Error caught channel", "Disassociat",
        "Half-close",
    ];

    private readonly Dictionary<string, DateTime> _said = [];

    protected override void PreStart()
    {
        Context.System.EventStream.Subscribe(Self, typeof(Warning));
        Context.System.EventStream.Subscribe(Self, typeof(Error));
        Akka.Cluster.Cluster.Get(Context.System).Subscribe(
            Self, ClusterEvent.InitialStateAsEvents, typeof(ClusterEvent.IMemberEvent), typeof(ClusterEvent.IReachabilityEvent));
    }

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case ClusterEvent.MemberUp { Member: var member } when member.Mismatch() is { } mismatch:
                log($"{member.Address.HostAndPort()} {mismatch.Difference}. They share no run.");
                break;
            case ClusterEvent.MemberUp { Member: var member }:
                log($"{member.Address.HostAndPort()} is up, with {member.Threads()} thread{(member.Threads() == 1 ? "" : "s")}.");
                break;
            case ClusterEvent.MemberRemoved { Member: var member, PreviousStatus: var before }:
                log($"{member.Address.HostAndPort()} {(before == MemberStatus.Exiting ? "has left" : "was removed")}.");
                break;
            case ClusterEvent.UnreachableMember { Member.Status: not MemberStatus.Exiting } suspected:
                Telemetry.Suspicions.Add(1);
                log($"{suspected.Member.Address.HostAndPort()} is unreachable.");
                break;
            case ClusterEvent.ReachableMember { Member.Status: MemberStatus.Up } found:
                log($"{found.Member.Address.HostAndPort()} is reachable again.");
                break;
            case LogEvent entry:
                Relay($"{entry.Message} {entry.Cause?.GetBaseException().Message}".Trim().ReplaceLineEndings(" "));
                break;
        }
    }

    private void Relay(string line)
    {
        var now = DateTime.UtcNow;
        _said.Where(said => now - said.Value > QuietFor).ToList().ForEach(old => _said.Remove(old.Key));
        line = line.Length > LongestLine ? line[..LongestLine] + "…" : line;
        var isNoise = Environment.GetEnvironmentVariable("EMA_DEBUG") is null
            && (PeerProbe.Caused(line) || Noise.Any(word => line.Contains(word, StringComparison.Ordinal)));
        if (!isNoise && _said.TryAdd(line, now))
        {
            log(line);
        }
    }
}
