using System.Runtime.CompilerServices;
using ClusterEma.Storage;

namespace ClusterEma.Cluster.Service;

/// <summary>Reads a run's whole record through any service.</summary>
internal static class RecordPages
{
    public static async IAsyncEnumerable<RecordPage> RecordAsync(
        this IRunService runs, string id, [EnumeratorCancellation] CancellationToken cancellation)
    {
        for (int? next = 0; next is { } from;)
        {
            var page = await runs.EvaluationsAsync(id, from, cancellation).ConfigureAwait(false);
            next = page.Next;
            yield return page;
        }
    }
}
