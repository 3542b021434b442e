using System.CommandLine;
using ClusterEma.Cli.Exits;
using ClusterEma.Cli.Output;
using ClusterEma.Cli.Parsing;
using ClusterEma.Cluster.Service;

namespace ClusterEma.Cli.Commands;

/// <summary><c>ema status</c>.</summary>
internal sealed class StatusCommand : EmaCommand
{
    private readonly ServiceArguments _service;

    public StatusCommand()
        : base("status", "Show a cluster's nodes, and where each island runs.", "ema status --cluster http://127.0.0.1:8080") =>
        _service = new ServiceArguments(this, takesStore: false);

    public override async Task<ExitCode> RunAsync(ParseResult line)
    {
        if (!_service.NamesCluster(line))
        {
            throw new InputException("`ema status` needs --cluster, or EMA_CLUSTER. `ema runs` lists the local runs.");
        }

        await using var service = _service.Open(line);
        var status = await service.Runs.StatusAsync(CancellationToken.None);
        StandardStreams.Print(line.WantsJson(), json => ServiceJson.Write(json, status), text => StatusText.Write(text, status));
        return ExitCode.Done;
    }
}
