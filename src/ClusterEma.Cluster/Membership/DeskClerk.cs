using System.Globalization;
using ClusterEma.Cluster.Coordination;
using ClusterEma.Cluster.Protocol;
using ClusterEma.Cluster.Service;
using ClusterEma.Storage;

namespace ClusterEma.Cluster.Membership;

/// <summary>The coordinator's end of <see cref="RemoteDesk"/>: it puts a node's request to the runs, and words the answer.</summary>
internal static class DeskClerk
{
    private static readonly TimeSpan PollWait = TimeSpan.FromMilliseconds(250);

    /// <summary><paramref name="admit"/> refuses a problem that may not run on this cluster.</summary>
    public static async Task<IWireMessage> AnswerAsync(RunService runs, DeskRequest request, NodeStatus[] nodes, Action<Problem> admit)
    {
        var id = request.Argument;
        try
        {
            return new DeskReply(request.Operation switch
            {
                DeskOperation.Poll =>
                    JsonOutput.ToBytes(await runs.PollAsync(id, PollWait, default).ConfigureAwait(false), ServiceJson.Write),
                DeskOperation.Cancel => ToBytes(await runs.CancelAsync(id, default).ConfigureAwait(false)),
                DeskOperation.Status => JsonOutput.ToBytes(new ClusterStatus(Build.Id, nodes, [.. runs.Runs]), ServiceJson.Write),
                DeskOperation.Drain => [],
                _ => await Blocking.Run(() => FromStore(runs, request, admit)).ConfigureAwait(false),
            });
        }
        catch (Exception error)
        {
            var fault = error is InputException ? null : ((error as StoreException)?.Fault ?? StoreFault.Broken).ToString();
            return new DeskRefusal(fault, error.Message, (error as InputException)?.Option);
        }
    }

    private static byte[] FromStore(RunService runs, DeskRequest request, Action<Problem> admit)
    {
        var argument = request.Argument;
        if (request.Operation == DeskOperation.Delete)
        {
            runs.Delete(argument);
            return [];
        }

        return request.Operation switch
        {
            DeskOperation.Submit => ToBytes(runs.Submit(JsonFields.Parse(request.Body, ServiceJson.ReadSubmission), admit)),
            DeskOperation.Resume => ToBytes(runs.Resume(argument, admit)),
            DeskOperation.Details => JsonOutput.ToBytes(runs.Details(argument), ServiceJson.Write),
            DeskOperation.History => JsonOutput.ToBytes(runs.History(argument), HistoryJson.Write),
            DeskOperation.List => JsonOutput.ToBytes(runs.List(int.Parse(argument, CultureInfo.InvariantCulture)), RunListJson.Write),
            _ => ToBytes(runs.Show(argument)),
        };
    }

    private static byte[] ToBytes(StoredRun run) => JsonOutput.ToBytes(run, StoredRunJson.Write);
}
