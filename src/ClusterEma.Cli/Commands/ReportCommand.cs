using System.CommandLine;
using ClusterEma.Cli.Exits;
using ClusterEma.Cli.Output;
using ClusterEma.Cli.Parsing;

namespace ClusterEma.Cli.Commands;

/// <summary><c>ema report</c>.</summary>
internal sealed class ReportCommand : EmaCommand
{
    private readonly RunIdArgument _id;
    private readonly ServiceArguments _service;

    private readonly Option<string> _out = new("--out", "--report")
    {
        HelpName = "FILE.html",
        Description = "Where to write it. Default: the run's id and .html, in this folder.",
    };

    public ReportCommand()
        : base("report", "Write a run's report as one HTML file.", "ema report k3v9x2m7qa", "ema report k3v9x2m7qa --out vessel.html")
    {
        (_id, _service) = (new RunIdArgument(this), new ServiceArguments(this));
        Add(_out);
    }

    public override async Task<ExitCode> RunAsync(ParseResult line)
    {
        var id = _id.Read(line);
        var file = new ReportFile(line.Text(_out) ?? $"{id}.html", "out");
        await using var service = _service.Open(line);
        await file.WriteAsync(service.Runs, id);
        StandardStreams.Print(
            line.WantsJson(),
            json =>
            {
                json.WriteStartObject();
                json.WriteString("id", id);
                json.WriteString("report", Path.GetFullPath(file.Name));
                json.WriteEndObject();
            },
            text => text.WriteLine($"Wrote {Printable.Line(file.Name)}."));
        return ExitCode.Done;
    }
}
