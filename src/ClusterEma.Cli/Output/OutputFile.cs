using ClusterEma.Problems.Text;

namespace ClusterEma.Cli.Output;

/// <summary>A file that the user has asked for. An earlier one stays whole until the new one is complete.</summary>
internal sealed class OutputFile
{
    private readonly string _target;

    /// <summary>Refuses a path that cannot be written, as a mistake in <paramref name="option"/>. It leaves no file behind.</summary>
    public OutputFile(string path, string option)
    {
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

    public void Write(Action<TextWriter> write) => WholeFile.Write(_target, write);

    public void WriteBytes(Action<Stream> write) => WholeFile.WriteBytes(_target, write);

    private static void Probe(string path)
    {
        var (mode, options) = File.Exists(path) ? (FileMode.Open, FileOptions.None) : (FileMode.CreateNew, FileOptions.DeleteOnClose);
        File.OpenHandle(path, mode, FileAccess.Write, FileShare.ReadWrite, options).Dispose();
    }
}
