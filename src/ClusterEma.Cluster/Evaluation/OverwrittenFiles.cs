namespace ClusterEma.Cluster.Evaluation;

/// <summary>Finds the files of a folder that are written anew from one look to the next, unlike a log, which only grows.</summary>
internal sealed class OverwrittenFiles(string folder)
{
    private const int MostFiles = 2000;

    private static readonly EnumerationOptions Nearby = new() { RecurseSubdirectories = true, MaxRecursionDepth = 2 };

    // The run's own store may lie beside the problem.
    private static readonly string[] StoreEndings = [".db", "-wal", "-shm", "-journal"];

    private readonly Dictionary<string, (DateTime Written, long Length)> _seen = [];

    /// <summary>Their paths within the folder, in order. An empty file passes nothing on, and may be a lock.</summary>
    public string[] Look()
    {
        var names = new List<string>();
        try
        {
            var files = new DirectoryInfo(folder).EnumerateFiles("*", Nearby).Take(MostFiles);
            foreach (var file in files.Where(file => file.Exists && file.Length > 0))
            {
                if (_seen.TryGetValue(file.FullName, out var before) && file.LastWriteTimeUtc != before.Written
                    && file.Length <= before.Length && !IsOfStore(file.FullName))
                {
                    names.Add(Path.GetRelativePath(folder, file.FullName));
                }

                _seen[file.FullName] = (file.LastWriteTimeUtc, file.Length);
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // The program may remove a folder while it is listed.
        }

        return [.. names.Order(StringComparer.Ordinal)];
    }

    private static bool IsOfStore(string path) =>
        StoreEndings.Any(ending => path.EndsWith(ending, StringComparison.Ordinal)) || File.Exists($"{path}-wal");
}
