using System.CommandLine;
using System.Net;
using ClusterEma.Cli.Exits;
using ClusterEma.Cli.Output;
using ClusterEma.Cli.Parsing;
using ClusterEma.Cluster.Hosting;
using ClusterEma.Web.Api;

namespace ClusterEma.Cli.Commands;

/// <summary><c>ema dashboard</c>.</summary>
internal sealed class DashboardCommand : EmaCommand
{
    private readonly Option<string> _store = ServiceArguments.StoreOption();

    private readonly Option<string> _http =
        new("--http") { HelpName = "PORT", Description = "The port on 127.0.0.1. Default: a free one." };

    public DashboardCommand()
        : base(
            "dashboard",
            "Show a store's runs in the browser, until Ctrl-C. A cluster's are on each node's --http port.",
            "ema dashboard",
            "ema dashboard --store runs.db --http 8080")
    {
        Add(_store);
        Add(_http);
    }

    public override async Task<ExitCode> RunAsync(ParseResult line)
    {
        var port = (int)(line.Count(_http, 1, IPEndPoint.MaxPort) ?? 0);
        using var interruption = new Interruption();
        await using var runs = LocalService.Open(line.Text(_store), threads: null);
        var settings = new ApiSettings("127.0.0.1", port, null) { OnlyWatches = true, Log = NodeLog.WriteText };
        await using var server = await ApiServer.StartAsync(runs, settings);
        StandardStreams.Print(
            line.WantsJson(),
            json =>
            {
                json.WriteStartObject();
                json.WriteString("url", server.Url.AbsoluteUri);
                json.WriteEndObject();
            },
            text => text.WriteLine($"The dashboard is at {server.Url} until you press Ctrl-C."));
        await Task.Delay(Timeout.Infinite, interruption.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return ExitCode.Done;
    }
}
