using System.CommandLine;
using ClusterEma.Cli.Exits;
using ClusterEma.Cli.Output;
using ClusterEma.Cli.Parsing;
using ClusterEma.Storage;
using ClusterEma.Web.Protocol;

namespace ClusterEma.Cli.Commands;

/// <summary><c>ema runs</c>.</summary>
internal sealed class RunsCommand : EmaCommand
{
    private readonly ServiceArguments _service;

    private readonly Option<string> _limit = new("--limit")
    {
        HelpName = "N",
        Description = "How many of the latest runs to list. Default: 50.",
    };

    public RunsCommand()
        : base("runs", "List the stored runs, the latest first.", "ema runs", "ema runs --cluster http://127.0.0.1:8080 --json")
    {
        _service = new ServiceArguments(this);
        Add(_limit);
    }

    public override async Task<ExitCode> RunAsync(ParseResult line)
    {
        var limit = (int?)line.Count(_limit, 1, ApiLimits.MostListed) ?? ApiLimits.DefaultListed;
        await using var service = _service.Open(line);
        var runs = await service.Runs.ListAsync(limit, CancellationToken.None);
        StandardStreams.Print(line.WantsJson(), json => RunListJson.Write(json, runs), text => RunText.Write(text, runs, limit));
        return ExitCode.Done;
    }
}
