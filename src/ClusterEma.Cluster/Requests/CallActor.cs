using System.Diagnostics;
using Akka.Actor;
using ClusterEma.Cluster.Protocol;
using ClusterEma.Storage;

namespace ClusterEma.Cluster.Requests;

/// <summary>Takes one request to the coordinator, wherever it is, and gives up once no coordinator answers.</summary>
internal sealed class CallActor(IActorRef proxy, Post post, Func<IActorRef, ServiceRequest> request, TaskCompletionSource<byte[]> reply)
    : UntypedActor, IWithTimers
{
    private static readonly TimeSpan AskEvery = TimeSpan.FromMilliseconds(400);
    private static readonly TimeSpan RepeatAfter = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan Silence = TimeSpan.FromSeconds(4);

    private readonly Stopwatch _sinceHeard = Stopwatch.StartNew();
    private readonly Stopwatch _sinceSent = new();
    private readonly ServiceRequest _request = request(Context.Self);
    private IActorRef? _target;

    public ITimerScheduler Timers { get; set; } = null!;

    public static StoreException NoCoordinator() => new(StoreFault.Unavailable, "The cluster has no coordinator at the moment.");

    protected override void PreStart()
    {
        var question = new FindCoordinator(Self);
        proxy.Tell(question);
        Timers.StartPeriodicTimer(question, question, AskEvery);
    }

    protected override void PostStop() => reply.TrySetException(NoCoordinator());

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case FindCoordinator when !reply.Task.IsCompleted && _sinceHeard.Elapsed < Silence:
                proxy.Tell(message);
                return;
            case CoordinatorFound { Requests: var target }:
                _sinceHeard.Restart();
                if (!target.Equals(_target) || _sinceSent.Elapsed > RepeatAfter)
                {
                    _sinceSent.Restart();
                    post(_target = target, _request);
                }

                return;
            case ServiceReply answer:
                reply.TrySetResult(answer.Body);
                break;
            case ServiceError error:
                reply.TrySetException(error.Fault is null
                    ? new InputException(error.Message) { Option = error.Option }
                    : new StoreException(Enum.Parse<StoreFault>(error.Fault), error.Message));
                break;
        }

        Context.Stop(Self);
    }
}
