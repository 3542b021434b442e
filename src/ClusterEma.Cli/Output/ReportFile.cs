using ClusterEma.Cluster.Service;
using ClusterEma.Problems.Text;
using ClusterEma.Studies.Reports;

namespace ClusterEma.Cli.Output;

/// <summary>Where a run's report goes. An earlier file stays whole until the new one is complete.</summary>
internal sealed class ReportFile
{
    private readonly string _target;

    /// <summary>Refuses a path that cannot be written, as a mistake in <paramref name="option"/>. It leaves no file behind.</summary>
    public ReportFile(string path, string option)
    {
        Name = path;

        // A slip such as `--report problem.toml` must not cost the user that file.
        if (Path.GetExtension(path).ToUpperInvariant() is not (".HTML" or ".HTM"))
        {
            throw new InputException($"A report's name ends in .html, unlike '{path}'.") { Option = option };
        }

        try
        {
            var file = new FileInfo(path);
            _target = file.LinkTarget is null ? file.FullName : file.ResolveLinkTarget(returnFinalTarget: true)!.FullName;
            if (Directory.Exists(_target) || !Directory.Exists(Path.GetDirectoryName(_target)))
            {
                throw new IOException(Directory.Exists(_target) ? "It is a folder." : "Its folder does not exist.");
            }

            Probe(_target);
            Probe(WholeFile.DraftOf(_target));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"{path} cannot be written. {error.Message}", error) { Option = option };
        }
    }

    public string Name { get; }

    public void Write(RunDetails details) => WholeFile.Write(_target, page => RunReport.Write(details, page));

    private static void Probe(string path)
    {
        var (mode, options) = File.Exists(path) ? (FileMode.Open, FileOptions.None) : (FileMode.CreateNew, FileOptions.DeleteOnClose);
        File.OpenHandle(path, mode, FileAccess.Write, FileShare.ReadWrite, options).Dispose();
    }
}
