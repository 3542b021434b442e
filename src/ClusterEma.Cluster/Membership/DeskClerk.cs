using System.Globalization;
using ClusterEma.Cluster.Coordination;
using ClusterEma.Cluster.Protocol;
using ClusterEma.Cluster.Service;
using ClusterEma.Storage;

namespace ClusterEma.Cluster.Membership;

/// <summary>The coordinator's end of <see cref="RemoteDesk"/>: it puts a node's request to the desk, and words the answer.</summary>
internal static class DeskClerk
{
    private static readonly TimeSpan PollWait = TimeSpan.FromMilliseconds(250);

    /// <summary><paramref name="admit"/> refuses a problem that may not run on this cluster.</summary>
    public static async Task<IWireMessage> AnswerAsync(RunDesk desk, DeskRequest request, NodeStatus[] nodes, Action<Problem> admit)
    {
        var id = request.Argument;
        try
        {
            return new DeskReply(request.Operation switch
            {
                DeskOperation.Poll =>
                    JsonOutput.ToBytes(await desk.PollAsync(id, PollWait, default).ConfigureAwait(false), ServiceJson.Write),
                DeskOperation.Cancel => ToBytes(await desk.CancelAsync(id, default).ConfigureAwait(false)),
                DeskOperation.Status => JsonOutput.ToBytes(new ClusterStatus(Build.Id, nodes, [.. desk.Runs]), ServiceJson.Write),
                DeskOperation.Drain => [],
                _ => await Blocking.Run(() => FromStore(desk, request, admit)).ConfigureAwait(false),
            });
        }
        catch (Exception error)
        {
            var fault = error is InputException ? null : ((error as StoreException)?.Fault ?? StoreFault.Broken).ToString();
            return new DeskRefusal(fault, error.Message, (error as InputException)?.Option);
        }
    }

    private static byte[] FromStore(RunDesk desk, DeskRequest request, Action<Problem> admit)
    {
        var argument = request.Argument;
        if (request.Operation == DeskOperation.Delete)
        {
            desk.Delete(argument);
            return [];
        }

        return request.Operation switch
        {
            DeskOperation.Submit => ToBytes(desk.Submit(JsonFields.Parse(request.Body, ServiceJson.ReadSubmission), admit)),
            DeskOperation.Resume => ToBytes(desk.Resume(argument, admit)),
            DeskOperation.Details => JsonOutput.ToBytes(desk.Details(argument), ServiceJson.Write),
            DeskOperation.History => JsonOutput.ToBytes(desk.History(argument), HistoryJson.Write),
            DeskOperation.List => JsonOutput.ToBytes(desk.List(int.Parse(argument, CultureInfo.InvariantCulture)), RunListJson.Write),
            _ => ToBytes(desk.Show(argument)),
        };
    }

    private static byte[] ToBytes(StoredRun run) => JsonOutput.ToBytes(run, StoredRunJson.Write);
}
