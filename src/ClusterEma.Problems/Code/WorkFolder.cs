using System.Text.RegularExpressions;

namespace ClusterEma.Problems.Code;

internal enum FileKind
{
    File,
    Executable,

    /// <summary>An empty folder.</summary>
    Folder,
}

/// <summary>Something that every working folder begins with. <paramref name="Name"/> is a plain <see cref="LocalPath"/>.</summary>
internal sealed record ProgramFile(string Name, FileKind Kind, byte[] Bytes);

/// <summary>Folders in the temporary directory, which only their owner can enter.</summary>
internal static class WorkFolder
{
    private const UnixFileMode Owner = UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute;
    private const string Prefix = "ema-evaluation-";

    public static string Create() => Directory.CreateTempSubdirectory(Prefix).FullName;

    /// <summary>Renames a folder after its run and its role, and returns its path. It keeps its name where something holds it.</summary>
    public static string Keep(string folder, string run, string role)
    {
        var path = Path.Join(Path.GetDirectoryName(folder), $"ema-{run}-{role}-{Path.GetFileName(folder)[Prefix.Length..]}");
        try
        {
            Directory.Move(folder, path);
            return path;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return folder;
        }
    }

    /// <summary>Removes the folders that <see cref="Keep"/> has named for a run, in any process, apart from some.</summary>
    public static void RemoveKept(string run, string[] except)
    {
        var kept = new Regex($@"^ema-{Regex.Escape(run)}-(best|failed)-[^-]+\z");
        try
        {
            var folders = new DirectoryInfo(Path.GetTempPath()).GetDirectories("ema-*");
            foreach (var folder in folders.ExceptBy(except.Select(Path.GetFileName), folder => folder.Name))
            {
                Remove(kept.IsMatch(folder.Name) ? folder.FullName : null);
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // A temporary directory that cannot be listed keeps them.
        }
    }

    public static void Write(string folder, ProgramFile file)
    {
        var path = Path.Combine(folder, file.Name);
        Directory.CreateDirectory(file.Kind == FileKind.Folder ? path : Path.GetDirectoryName(path)!);
        if (file.Kind == FileKind.Executable && !OperatingSystem.IsWindows())
        {
            lock (Launch.Gate)
            {
                File.WriteAllBytes(path, file.Bytes);
                File.SetUnixFileMode(path, File.GetUnixFileMode(path) | Owner);
            }
        }
        else if (file.Kind != FileKind.Folder)
        {
            File.WriteAllBytes(path, file.Bytes);
        }
    }

    /// <summary>Removes what can be removed. Links are not followed.</summary>
    public static void Remove(string? folder)
    {
        // Windows holds a folder for a moment after its process was killed, and a program may have protected what it wrote.
        for (var attempt = 0; attempt < 5 && Directory.Exists(folder); attempt++)
        {
            try
            {
                if (attempt > 0)
                {
                    Thread.Sleep(20 * attempt);
                    Unprotect(new DirectoryInfo(folder));
                }

                Directory.Delete(folder, recursive: true);
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                // The evaluation's result stands.
            }
        }
    }

    private static void Unprotect(FileSystemInfo entry)
    {
        if (entry.LinkTarget is not null)
        {
            return;
        }

        if (OperatingSystem.IsWindows())
        {
            entry.Attributes &= ~FileAttributes.ReadOnly;
        }
        else if (entry is DirectoryInfo)
        {
            entry.UnixFileMode |= Owner;
        }

        Array.ForEach((entry as DirectoryInfo)?.GetFileSystemInfos() ?? [], Unprotect);
    }
}
