using System.Globalization;
using Akka.Actor;
using ClusterEma.Cluster.Protocol;
using ClusterEma.Cluster.Service;
using ClusterEma.Runs;
using ClusterEma.Storage;

namespace ClusterEma.Cluster.Requests;

/// <summary>How a member of the cluster reaches the coordinator: <paramref name="Proxy"/> knows which node has the singleton.</summary>
internal sealed record CoordinatorRoute(ActorSystem System, IActorRef Proxy, Post Post);

/// <summary>The cluster's runs as any node sees them. <paramref name="route"/> gives null while the node is not a member.</summary>
internal sealed class RemoteRunService(Func<CoordinatorRoute?> route) : IRunService
{
    public Task<StoredRun> SubmitAsync(Submission submission, CancellationToken cancellation) =>
        ReadAsync(
            CallAsync(ServiceOperation.Submit, submission.Id, JsonOutput.ToBytes(submission, ServiceJson.Write), cancellation),
            StoredRunJson.Read);

    public Task<StoredRun> ResumeAsync(string id, Extension more, CancellationToken cancellation) => ReadAsync(
        CallAsync(ServiceOperation.Resume, id, JsonOutput.ToBytes(more, ExtensionJson.Write), cancellation), StoredRunJson.Read);

    public Task<StoredRun> ShowAsync(string id, CancellationToken cancellation) => RunAsync(ServiceOperation.Show, id, cancellation);

    public Task<StoredRun> CancelAsync(string id, CancellationToken cancellation) => RunAsync(ServiceOperation.Cancel, id, cancellation);

    public Task<RunDetails> DetailsAsync(string id, CancellationToken cancellation) =>
        ReadAsync(CallAsync(ServiceOperation.Details, id, [], cancellation), ServiceJson.ReadDetails);

    public Task<History> HistoryAsync(string id, CancellationToken cancellation) =>
        ReadAsync(CallAsync(ServiceOperation.History, id, [], cancellation), HistoryJson.Read);

    public Task<RecordPage> EvaluationsAsync(string id, int from, CancellationToken cancellation) =>
        ReadAsync(CallAsync(ServiceOperation.Evaluations, id, BitConverter.GetBytes(from), cancellation), RecordJson.Read);

    public Task<IReadOnlyList<StoredRun>> ListAsync(int limit, CancellationToken cancellation) =>
        ReadAsync(CallAsync(ServiceOperation.List, limit.ToString(CultureInfo.InvariantCulture), [], cancellation), RunListJson.Read);

    public IAsyncEnumerable<RunUpdate> WatchAsync(string id, CancellationToken cancellation) =>
        RunUpdate.UntilLastAsync(() => ReadAsync(CallAsync(ServiceOperation.Poll, id, [], cancellation), ServiceJson.ReadUpdate));

    public Task DeleteAsync(string id, CancellationToken cancellation) => CallAsync(ServiceOperation.Delete, id, [], cancellation);

    public Task<ClusterStatus> StatusAsync(CancellationToken cancellation) =>
        ReadAsync(CallAsync(ServiceOperation.Status, "", [], cancellation), ServiceJson.ReadStatus);

    /// <summary>Has the coordinator move the islands off the node at <paramref name="address"/>, and give it no more.</summary>
    public Task DrainAsync(string address, CancellationToken cancellation) => CallAsync(ServiceOperation.Drain, address, [], cancellation);

    private static async Task<T> ReadAsync<T>(Task<byte[]> reply, Func<System.Text.Json.JsonElement, T> read) =>
        JsonFields.Parse(await reply.ConfigureAwait(false), read);

    private Task<StoredRun> RunAsync(ServiceOperation operation, string id, CancellationToken cancellation) =>
        ReadAsync(CallAsync(operation, id, [], cancellation), StoredRunJson.Read);

    private async Task<byte[]> CallAsync(ServiceOperation operation, string argument, byte[] body, CancellationToken cancellation)
    {
        var (system, proxy, post) = route() ?? throw CallActor.NoCoordinator();
        var reply = new TaskCompletionSource<byte[]>(TaskCreationOptions.RunContinuationsAsynchronously);
        try
        {
            system.ActorOf(Actors.Props(() =>
                new CallActor(proxy, post, replyTo => new ServiceRequest(operation, argument, body, replyTo), reply)));
        }
        catch (InvalidOperationException)
        {
            // The system is shutting down.
            throw CallActor.NoCoordinator();
        }

        using var registration = cancellation.Register(() => reply.TrySetCanceled(cancellation));
        return await reply.Task.ConfigureAwait(false);
    }
}
