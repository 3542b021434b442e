using System.Runtime.CompilerServices;
using System.Text.Json;
using ClusterEma.Cluster.Service;
using ClusterEma.Runs;
using ClusterEma.Storage;
using ClusterEma.Web.Protocol;

namespace ClusterEma.Web.Client;

/// <summary>A cluster's runs, through the HTTP API of whichever of its nodes answers.</summary>
internal sealed class ClusterClient(ClientSettings settings) : IRunService, IAsyncDisposable
{
    private readonly Failover _nodes = new(settings);

    public Task<StoredRun> SubmitAsync(Submission submission, CancellationToken cancellation)
    {
        // A node hangs up on a body that is too large, which would look like an outage.
        var body = JsonOutput.ToBytes(json => ServiceJson.Write(json, submission));
        return body.Length <= ApiLimits.MostRequestBytes
            ? _nodes.CallAsync(node => node.CallAsync(HttpMethod.Post, "api/runs", body, StoredRunJson.Read, cancellation), cancellation)
            : throw new InputException(ApiLimits.TooLarge);
    }

    public Task<StoredRun> ResumeAsync(string id, Extension more, CancellationToken cancellation)
    {
        var query = string.Concat(more.Describe().Select((limit, i) => $"{(i == 0 ? '?' : '&')}{limit.Name}={limit.Text}"));
        return CallAsync(HttpMethod.Post, $"{PathOf(id)}/resume{query}", StoredRunJson.Read, cancellation);
    }

    public Task<StoredRun> ShowAsync(string id, CancellationToken cancellation) =>
        CallAsync(HttpMethod.Get, PathOf(id), StoredRunJson.Read, cancellation);

    public Task<RunDetails> DetailsAsync(string id, CancellationToken cancellation) =>
        CallAsync(HttpMethod.Get, $"{PathOf(id)}/details", ServiceJson.ReadDetails, cancellation);

    public Task<History> HistoryAsync(string id, CancellationToken cancellation) =>
        CallAsync(HttpMethod.Get, $"{PathOf(id)}/history", HistoryJson.Read, cancellation);

    public Task<RecordPage> EvaluationsAsync(string id, int from, CancellationToken cancellation) =>
        CallAsync(HttpMethod.Get, $"{PathOf(id)}/evaluations?from={from}", RecordJson.Read, cancellation);

    public Task<IReadOnlyList<StoredRun>> ListAsync(int limit, CancellationToken cancellation) =>
        CallAsync(HttpMethod.Get, $"api/runs?limit={limit}", RunListJson.Read, cancellation);

    public async IAsyncEnumerable<RunUpdate> WatchAsync(string id, [EnumeratorCancellation] CancellationToken cancellation)
    {
        var path = $"{PathOf(id)}/progress";
        IAsyncEnumerator<RunUpdate>? stream = null;
        try
        {
            RunUpdate update;
            do
            {
                yield return update = await _nodes.CallAsync(NextAsync, cancellation);
            }
            while (!update.IsLast);
        }
        finally
        {
            await (stream?.DisposeAsync() ?? ValueTask.CompletedTask);
        }

        async Task<RunUpdate> NextAsync(NodeLink node)
        {
            // A stream that fails has released all it held, and the next try opens another.
            var current = stream ?? node.StreamAsync(path, ServiceJson.ReadUpdate, cancellation).GetAsyncEnumerator(CancellationToken.None);
            stream = null;
            await current.MoveNextAsync();
            stream = current;
            return current.Current;
        }
    }

    public Task<StoredRun> CancelAsync(string id, CancellationToken cancellation) =>
        CallAsync(HttpMethod.Post, $"{PathOf(id)}/cancel", StoredRunJson.Read, cancellation);

    public async Task DeleteAsync(string id, CancellationToken cancellation)
    {
        // Asking first tells an unknown id from a deletion whose reply was lost, which HttpClient may repeat without a word.
        await ShowAsync(id, cancellation);
        try
        {
            await CallAsync(HttpMethod.Delete, PathOf(id), _ => true, cancellation);
        }
        catch (StoreException error) when (error.Fault == StoreFault.NotFound)
        {
            // It is gone, as asked.
        }
    }

    public Task<ClusterStatus> StatusAsync(CancellationToken cancellation) =>
        CallAsync(HttpMethod.Get, "api/status", ServiceJson.ReadStatus, cancellation);

    public ValueTask DisposeAsync()
    {
        _nodes.Dispose();
        return ValueTask.CompletedTask;
    }

    private static string PathOf(string id) => $"api/runs/{RunIds.Checked(id)}";

    private Task<T> CallAsync<T>(HttpMethod method, string path, Func<JsonElement, T> read, CancellationToken cancellation) =>
        _nodes.CallAsync(node => node.CallAsync(method, path, default, read, cancellation), cancellation);
}
