using System.Globalization;
using Akka.Actor;
using ClusterEma.Cluster.Coordination;
using ClusterEma.Cluster.Membership;
using ClusterEma.Cluster.Protocol;
using ClusterEma.Cluster.Service;
using ClusterEma.Storage;

namespace ClusterEma.Cluster.Requests;

/// <summary>The coordinator's end of <see cref="RemoteRunService"/>: it passes each request to the run service, and replies.</summary>
internal sealed class RequestActor(RunService runs, IActorRef members, Post post) : UntypedActor
{
    private static readonly TimeSpan PollWait = TimeSpan.FromMilliseconds(250);

    private readonly Akka.Cluster.Cluster _cluster = Akka.Cluster.Cluster.Get(Context.System);

    // A caller repeats its request while it waits. One that is being served is not started again.
    private readonly HashSet<IActorRef> _callers = [];

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case ServiceRequest request when _callers.Add(request.ReplyTo):
                AnswerAsync(request).PipeTo(Self, success: reply => new Answered(request.ReplyTo, reply));
                break;
            case Answered answered:
                _callers.Remove(answered.Caller);
                post(answered.Caller, answered.Reply);
                break;
        }
    }

    private static byte[] ToBytes(StoredRun run) => JsonOutput.ToBytes(run, StoredRunJson.Write);

    private async Task<IWireMessage> AnswerAsync(ServiceRequest request)
    {
        var id = request.Argument;
        try
        {
            return new ServiceReply(request.Operation switch
            {
                ServiceOperation.Poll =>
                    JsonOutput.ToBytes(await runs.PollAsync(id, PollWait, default).ConfigureAwait(false), ServiceJson.Write),
                ServiceOperation.Cancel => ToBytes(await runs.CancelAsync(id, default).ConfigureAwait(false)),
                ServiceOperation.Status => JsonOutput.ToBytes(await StatusAsync().ConfigureAwait(false), ServiceJson.Write),
                ServiceOperation.Drain => Drain(request.Argument),
                _ => await Blocking.Run(() => FromStore(request)).ConfigureAwait(false),
            });
        }
        catch (Exception error)
        {
            var fault = error is InputException ? null : ((error as StoreException)?.Fault ?? StoreFault.Broken).ToString();
            return new ServiceError(fault, error.Message, (error as InputException)?.Option);
        }
    }

    private async Task<ClusterStatus> StatusAsync() =>
        new(Build.Id, await members.Ask<NodeStatus[]>(new DescribeNodes()).ConfigureAwait(false), [.. runs.Runs]);

    private byte[] Drain(string address)
    {
        members.Tell(new DrainNode(address));
        return [];
    }

    private byte[] FromStore(ServiceRequest request)
    {
        var argument = request.Argument;
        if (request.Operation == ServiceOperation.Delete)
        {
            runs.Delete(argument);
            return [];
        }

        var admit = CodePolicy.For(_cluster, request.ReplyTo.Path.Address);
        return request.Operation switch
        {
            ServiceOperation.Submit => ToBytes(runs.Submit(JsonFields.Parse(request.Body, ServiceJson.ReadSubmission), admit)),
            ServiceOperation.Resume => ToBytes(runs.Resume(argument, JsonFields.Parse(request.Body, ExtensionJson.Read), admit)),
            ServiceOperation.Details => JsonOutput.ToBytes(runs.Details(argument), ServiceJson.Write),
            ServiceOperation.History => JsonOutput.ToBytes(runs.History(argument), HistoryJson.Write),
            ServiceOperation.Evaluations =>
                JsonOutput.ToBytes(runs.Evaluations(argument, BitConverter.ToInt32(request.Body)), RecordJson.Write),
            ServiceOperation.List => JsonOutput.ToBytes(runs.List(int.Parse(argument, CultureInfo.InvariantCulture)), RunListJson.Write),
            _ => ToBytes(runs.Show(argument)),
        };
    }

    private sealed record Answered(IActorRef Caller, IWireMessage Reply);
}
