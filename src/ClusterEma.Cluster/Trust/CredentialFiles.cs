using System.Diagnostics;
using System.Security.Cryptography;
using System.Text;

namespace ClusterEma.Cluster.Trust;

/// <summary>The four files of a credentials folder.</summary>
internal static class CredentialFiles
{
    public const string AuthorityFile = "ca.pem";
    public const string NodeFile = "node.pem";
    public const string KeyFile = "node.key";
    public const string TokenFile = "token";

    private const int MaxBytes = 64 * 1024;
    private const UnixFileMode Secret = UnixFileMode.UserRead | UnixFileMode.UserWrite;
    private const UnixFileMode Readable = Secret | UnixFileMode.GroupRead | UnixFileMode.OtherRead;
    private static readonly string[] Names = [AuthorityFile, NodeFile, KeyFile, TokenFile];
    private static readonly TimeSpan LockPatience = TimeSpan.FromSeconds(20);

    public static bool Create(string folder)
    {
        try
        {
            if (Missing(folder).Length == 0)
            {
                return false;
            }

            Directory.CreateDirectory(folder);
            using var turn = Lock(Path.Combine(folder, ".lock"));
            var missing = Missing(folder);
            if (missing.Length == Names.Length)
            {
                Write(folder);
            }
            else if (missing.Length > 0)
            {
                throw new InputException(
                    $"{folder} holds credentials without {string.Join(", ", missing)}. Restore that, or choose an empty folder.");
            }

            return missing.Length > 0;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"Cannot create credentials in {folder}: {error.Message}", error);
        }
    }

    public static T Read<T>(string folder, string name, string expected, Func<string, T?> parse)
        where T : class
    {
        var path = Path.Combine(folder, name);
        try
        {
            return (new FileInfo(path).Length <= MaxBytes ? parse(File.ReadAllText(path)) : null) ?? throw Unexpected(null);
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new InputException(
                $"{path} does not exist. Copy the cluster's credentials there, or create them with 'ema credentials'.");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"Cannot read {path}: {error.Message}", error);
        }
        catch (Exception error) when (error is CryptographicException or ArgumentException)
        {
            throw Unexpected(error);
        }

        InputException Unexpected(Exception? cause) => new($"{path} does not hold {expected}.", cause);
    }

    private static string[] Missing(string folder) => [.. Names.Where(name => !File.Exists(Path.Combine(folder, name)))];

    // The system releases the lock when its holder dies, and containers that share a volume see it.
    private static FileStream Lock(string path)
    {
        var waited = Stopwatch.StartNew();
        while (true)
        {
            try
            {
                return new FileStream(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
            }
            catch (IOException) when (File.Exists(path) && waited.Elapsed < LockPatience)
            {
                Thread.Sleep(20);
            }
        }
    }

    // All are written before any gets its name, so that a full disk leaves no half of a set and a reader sees no half of a file.
    private static void Write(string folder)
    {
        var (authority, node, key) = Authority.Issue();
        Draft(AuthorityFile, authority, Readable);
        Draft(NodeFile, node, Readable);
        Draft(KeyFile, key, Secret);
        Draft(TokenFile, RandomNumberGenerator.GetHexString(64, lowercase: true), Secret);
        foreach (var name in Names)
        {
            File.Move(DraftOf(name), Path.Combine(folder, name));
        }

        string DraftOf(string name) => Path.Combine(folder, $".{name}.new");

        void Draft(string name, string text, UnixFileMode mode)
        {
            var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write };
            if (!OperatingSystem.IsWindows())
            {
                options.UnixCreateMode = mode;
            }

            File.Delete(DraftOf(name));
            using var file = new FileStream(DraftOf(name), options);
            file.Write(Encoding.ASCII.GetBytes(text + "\n"));
            file.Flush(flushToDisk: true);
        }
    }
}
