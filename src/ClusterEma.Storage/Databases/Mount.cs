using System.Text.RegularExpressions;

namespace ClusterEma.Storage.Databases;

/// <summary>What a file system lets processes share.</summary>
internal enum FileSharing
{
    /// <summary>Locks and mapped memory.</summary>
    Local,

    /// <summary>Locks, among all machines that use it, but no mapped memory.</summary>
    Network,

    /// <summary>Locks, as far as is known, only among the processes of one machine.</summary>
    NetworkWithLocalLocks,
}

/// <summary>A mounted file system.</summary>
internal sealed partial record Mount(string Type, string Source, string[] Options)
{
    private const string LinuxTable = "/proc/self/mountinfo";

    public FileSharing Sharing => Type switch
    {
        "nfs" or "nfs4" or "cifs" or "smb3" or "gfs2" or "ocfs2" =>
            Options.Any(option => option is "nolock" or "local_lock=all" or "local_lock=posix" or "nobrl" or "localflocks")
                ? FileSharing.NetworkWithLocalLocks
                : FileSharing.Network,
        "lustre" => Options.Contains("flock") ? FileSharing.Network : FileSharing.NetworkWithLocalLocks,
        "ceph" or "gpfs" or "panfs" or "wekafs" or "fuse.glusterfs" or "fuse.ceph-fuse" => FileSharing.Network,

        // A folder that a virtual machine gets from its host. Its containers come and go under new names, so none can keep the file.
        "9p" or "virtiofs" or "drvfs" or "vboxsf" or "prl_fs" or "fakeowner" or "fuse.grpcfuse" or "fuse.vmhgfs-fuse" =>
            FileSharing.Network,
        "fuseblk" or "fuse.fuse-overlayfs" => FileSharing.Local,

        // Any other FUSE program may fetch its files from anywhere.
        "remote" or "afs" or "beegfs" or "coda" or "pvfs2" or "fuse" or ['f', 'u', 's', 'e', '.', ..] => FileSharing.NetworkWithLocalLocks,
        _ => RemoteSource().IsMatch(Source) ? FileSharing.NetworkWithLocalLocks : FileSharing.Local,
    };

    /// <summary><paramref name="path"/> must be absolute and free of symbolic links.</summary>
    public static Mount Of(string path)
    {
        if (File.Exists(LinuxTable) && Find(File.ReadAllText(LinuxTable).TrimEnd('\n').Split('\n'), path) is { } mount)
        {
            return mount;
        }

        // Elsewhere the options are unknown. Windows' shares pass locks on to the server.
        var isRemote = path.StartsWith(@"\\", StringComparison.Ordinal)
            || new DriveInfo(Path.GetDirectoryName(path)!).DriveType == DriveType.Network;
        return new Mount(!isRemote ? "local" : OperatingSystem.IsWindows() ? "cifs" : "remote", "", []);
    }

    /// <summary>Finds a path's mount in lines of Linux's mountinfo, which proc(5) describes.</summary>
    public static Mount? Find(IEnumerable<string> table, string path)
    {
        var above = table
            .Select(line => line.Split(' '))
            .Select(fields => (Id: fields[0], Parent: fields[1], Folder: Unescape(fields[4]).TrimEnd('/'), Fields: fields))
            .Where(mount => $"{path}/".StartsWith($"{mount.Folder}/", StringComparison.Ordinal))
            .OrderBy(mount => mount.Folder.Length)
            .ToList();

        // A mount hides what was mounted below its folder before, so the way leads from each mount to its child nearest the root.
        string[]? found = null;
        var next = above.FindIndex(mount => !above.Exists(other => other.Id == mount.Parent && other.Id != mount.Id));
        while (next >= 0)
        {
            var id = above[next].Id;
            found = above[next].Fields;
            above.RemoveAt(next);
            next = above.FindIndex(mount => mount.Parent == id);
        }

        return found is [_, _, _, _, _, var options, .., var type, var source, var typeOptions]
            ? new Mount(type, source, $"{options},{typeOptions}".Split(','))
            : null;
    }

    private static string Unescape(string field) =>
        OctalEscape().Replace(field, escape => $"{(char)Convert.ToInt32(escape.Value[1..], 8)}");

    [GeneratedRegex(@"\\[0-7]{3}")]
    private static partial Regex OctalEscape();

    // host:/folder or //host/share
    [GeneratedRegex("^([^/]+:/|//)")]
    private static partial Regex RemoteSource();
}
