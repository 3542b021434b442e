using System.CommandLine;
using ClusterEma.Cli.Exits;
using ClusterEma.Cli.Output;
using ClusterEma.Cli.Parsing;
using ClusterEma.Cluster.Service;

namespace ClusterEma.Cli.Commands;

/// <summary>A command that does one thing to one stored run.</summary>
internal abstract class StoredRunCommand : EmaCommand
{
    private readonly RunIdArgument _id;
    private readonly ServiceArguments _service;

    protected StoredRunCommand(string name, string description)
        : base(name, description, $"ema {name} k3v9x2m7qa", $"ema {name} k3v9x2m7qa --cluster http://127.0.0.1:8080 --json") =>
        (_id, _service) = (new RunIdArgument(this), new ServiceArguments(this));

    public sealed override async Task<ExitCode> RunAsync(ParseResult line)
    {
        var id = _id.Read(line);
        await using var service = _service.Open(line);
        await ActAsync(service.Runs, id, line.WantsJson());
        return ExitCode.Done;
    }

    protected abstract Task ActAsync(IRunService runs, string id, bool asJson);
}

/// <summary><c>ema show</c>.</summary>
internal sealed class ShowCommand() : StoredRunCommand("show", "Show a run's state and its best point so far.")
{
    protected override async Task ActAsync(IRunService runs, string id, bool asJson)
    {
        var run = await runs.ShowAsync(id, CancellationToken.None);
        RunText.Print(run, asJson);
        StandardStreams.Warn(run.Result.Warnings);
    }
}

/// <summary><c>ema cancel</c>.</summary>
internal sealed class CancelCommand() : StoredRunCommand("cancel", "Stop a run, which can be resumed later.")
{
    protected override async Task ActAsync(IRunService runs, string id, bool asJson) =>
        RunText.Print(await runs.CancelAsync(id, CancellationToken.None), asJson);
}

/// <summary><c>ema delete</c>.</summary>
internal sealed class DeleteCommand() : StoredRunCommand("delete", "Remove a run that is not running, with all that is stored of it.")
{
    protected override async Task ActAsync(IRunService runs, string id, bool asJson)
    {
        await runs.DeleteAsync(id, CancellationToken.None);
        StandardStreams.Print(
            asJson,
            json =>
            {
                json.WriteStartObject();
                json.WriteString("id", id);
                json.WriteBoolean("deleted", true);
                json.WriteEndObject();
            },
            text => text.WriteLine($"Deleted {id}."));
    }
}
