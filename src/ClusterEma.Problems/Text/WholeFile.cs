using System.Text;

namespace ClusterEma.Problems.Text;

/// <summary>Writes a file beside its place and then renames it, so that a reader never sees half of one.</summary>
internal static class WholeFile
{
    public static void Write(string path, Action<TextWriter> write) => WriteBytes(path, file =>
    {
        // The default encoding would throw at half of a surrogate pair in a name.
        using var text = new StreamWriter(file, new UTF8Encoding(encoderShouldEmitUTF8Identifier: false));
        write(text);
    });

    public static void WriteBytes(string path, Action<Stream> write)
    {
        var draft = DraftOf(path);
        try
        {
            using (var file = File.Create(draft))
            {
                write(file);
            }

            File.Move(draft, path, overwrite: true);
        }
        finally
        {
            if (File.Exists(draft))
            {
                File.Delete(draft);
            }
        }
    }

    public static string DraftOf(string path) => Path.Combine(Path.GetDirectoryName(path)!, $".ema-{Path.GetRandomFileName()}");
}
