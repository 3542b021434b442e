using System.Diagnostics;
using Akka.Actor;
using ClusterEma.Cluster.Protocol;
using ClusterEma.Storage;

namespace ClusterEma.Cluster.Membership;

/// <summary>Takes one request to the singleton, wherever it is, and gives up once that singleton falls silent.</summary>
internal sealed class Caller(IActorRef proxy, Post post, Func<IActorRef, DeskRequest> request, TaskCompletionSource<byte[]> reply)
    : UntypedActor, IWithTimers
{
    private static readonly TimeSpan AskEvery = TimeSpan.FromMilliseconds(400);
    private static readonly TimeSpan RepeatAfter = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan Silence = TimeSpan.FromSeconds(4);

    private readonly Stopwatch _sinceHeard = Stopwatch.StartNew();
    private readonly Stopwatch _sinceSent = new();
    private readonly DeskRequest _request = request(Context.Self);
    private IActorRef? _singleton;

    public ITimerScheduler Timers { get; set; } = null!;

    public static StoreException NoCoordinator() => new(StoreFault.Unavailable, "The cluster has no coordinator at the moment.");

    protected override void PreStart()
    {
        var question = new WhoCoordinates(Self);
        proxy.Tell(question);
        Timers.StartPeriodicTimer(question, question, AskEvery);
    }

    protected override void PostStop() => reply.TrySetException(NoCoordinator());

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case WhoCoordinates when !reply.Task.IsCompleted && _sinceHeard.Elapsed < Silence:
                proxy.Tell(message);
                return;
            case Coordinating { Singleton: var singleton }:
                _sinceHeard.Restart();
                if (!singleton.Equals(_singleton) || _sinceSent.Elapsed > RepeatAfter)
                {
                    _sinceSent.Restart();
                    post(_singleton = singleton, _request);
                }

                return;
            case DeskReply answer:
                reply.TrySetResult(answer.Body);
                break;
            case DeskRefusal refusal:
                reply.TrySetException(refusal.Fault is null
                    ? new InputException(refusal.Message) { Option = refusal.Option }
                    : new StoreException(Enum.Parse<StoreFault>(refusal.Fault), refusal.Message));
                break;
        }

        Context.Stop(Self);
    }
}
