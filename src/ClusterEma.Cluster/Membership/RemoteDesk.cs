using System.Globalization;
using ClusterEma.Cluster.Protocol;
using ClusterEma.Cluster.Service;
using ClusterEma.Runs;
using ClusterEma.Storage;

namespace ClusterEma.Cluster.Membership;

internal delegate Task<byte[]> DeskCall(DeskOperation operation, string argument, byte[] body, CancellationToken cancellation);

/// <summary>The coordinator's runs as any node sees it.</summary>
internal sealed class RemoteDesk(DeskCall call) : IRunService
{
    public Task<StoredRun> SubmitAsync(Submission submission, CancellationToken cancellation) =>
        ReadAsync(
            call(DeskOperation.Submit, submission.Id, JsonOutput.ToBytes(submission, ServiceJson.Write), cancellation), StoredRunJson.Read);

    public Task<StoredRun> ResumeAsync(string id, CancellationToken cancellation) => RunAsync(DeskOperation.Resume, id, cancellation);

    public Task<StoredRun> ShowAsync(string id, CancellationToken cancellation) => RunAsync(DeskOperation.Show, id, cancellation);

    public Task<StoredRun> CancelAsync(string id, CancellationToken cancellation) => RunAsync(DeskOperation.Cancel, id, cancellation);

    public Task<RunDetails> DetailsAsync(string id, CancellationToken cancellation) =>
        ReadAsync(call(DeskOperation.Details, id, [], cancellation), ServiceJson.ReadDetails);

    public Task<History> HistoryAsync(string id, CancellationToken cancellation) =>
        ReadAsync(call(DeskOperation.History, id, [], cancellation), HistoryJson.Read);

    public Task<IReadOnlyList<StoredRun>> ListAsync(int limit, CancellationToken cancellation) =>
        ReadAsync(call(DeskOperation.List, limit.ToString(CultureInfo.InvariantCulture), [], cancellation), RunListJson.Read);

    public IAsyncEnumerable<RunUpdate> WatchAsync(string id, CancellationToken cancellation) =>
        RunUpdate.UntilLastAsync(() => ReadAsync(call(DeskOperation.Poll, id, [], cancellation), ServiceJson.ReadUpdate));

    public Task DeleteAsync(string id, CancellationToken cancellation) => call(DeskOperation.Delete, id, [], cancellation);

    public Task<ClusterStatus> StatusAsync(CancellationToken cancellation) =>
        ReadAsync(call(DeskOperation.Status, "", [], cancellation), ServiceJson.ReadStatus);

    private static async Task<T> ReadAsync<T>(Task<byte[]> reply, Func<System.Text.Json.JsonElement, T> read) =>
        JsonFields.Parse(await reply.ConfigureAwait(false), read);

    private Task<StoredRun> RunAsync(DeskOperation operation, string id, CancellationToken cancellation) =>
        ReadAsync(call(operation, id, [], cancellation), StoredRunJson.Read);
}
