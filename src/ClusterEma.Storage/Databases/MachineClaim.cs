using System.Net;
using System.Text;

namespace ClusterEma.Storage.Databases;

/// <summary>Keeps a SQLite file to one machine where locks do not reach the others. A file beside it names that machine.</summary>
internal static class MachineClaim
{
    /// <summary>Claims the file for this machine where that is needed, and fails where another machine has.</summary>
    public static void Check(Database database, string file, Mount mount)
    {
        var (claim, machine) = ($"{file}-machine", Dns.GetHostName());
        try
        {
            if (mount.Sharing == FileSharing.NetworkWithLocalLocks && !mount.Options.Contains("ro"))
            {
                CreateIfMissing(claim, machine);
            }

            // A machine whose own locks reach the server must stay away too.
            if (Holder(claim) is { } holder && holder != machine)
            {
                throw database.Failure(
                    StoreFault.Broken,
                    $"belongs to the machine '{holder}', because locks on its network file system ({mount.Type}) may not reach other "
                    + $"machines. Choose a local file or PostgreSQL with --store, or delete {claim} once that machine no longer uses it");
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw database.Failure(StoreFault.Broken, $"needs the file {claim}, which cannot be read or written: {error.Message}", error);
        }
    }

    private static void CreateIfMissing(string claim, string machine)
    {
        FileStream stream;
        try
        {
            stream = new FileStream(claim, FileMode.CreateNew, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
        }
        catch (IOException) when (File.Exists(claim))
        {
            return;
        }

        using (stream)
        {
            stream.Write(Encoding.UTF8.GetBytes($"{machine}\n"));
            stream.Flush(flushToDisk: true);
        }
    }

    // The file is empty for a moment while another process creates it.
    private static string? Holder(string claim)
    {
        for (var tries = 0; File.Exists(claim); tries++)
        {
            if (File.ReadAllText(claim).Trim() is var holder && (holder.Length > 0 || tries == 20))
            {
                return holder;
            }

            Thread.Sleep(100);
        }

        return null;
    }
}
