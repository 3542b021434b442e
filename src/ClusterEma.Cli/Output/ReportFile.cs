using ClusterEma.Cluster.Service;
using ClusterEma.Studies.Reports;

namespace ClusterEma.Cli.Output;

/// <summary>Where a run's report goes. A path that cannot be written is refused as a mistake in <paramref name="option"/>.</summary>
internal sealed class ReportFile(string path, string option)
{
    // A slip such as `--report problem.toml` must not cost the user that file.
    private readonly OutputFile _file = Path.GetExtension(path).ToUpperInvariant() is ".HTML" or ".HTM"
        ? new(path, option)
        : throw new InputException($"A report's name ends in .html, unlike '{path}'.") { Option = option };

    public string Name => path;

    public async Task WriteAsync(IRunService runs, string id)
    {
        var run = await ExplainedRun.OfAsync(runs, id, CancellationToken.None);
        _file.Write(page => RunReport.Write(run, page));
    }
}
