using System.Diagnostics;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;

namespace ClusterEma.Cluster.Trust;

/// <summary>The files of a credentials folder. A node needs four; only a renewal needs the authority's key.</summary>
internal static class CredentialFiles
{
    public const string AuthorityFile = "ca.pem";
    public const string AuthorityKeyFile = "ca.key";
    public const string NodeFile = "node.pem";
    public const string KeyFile = "node.key";
    public const string TokenFile = "token";

    private const string LockFile = ".lock";
    private const int MaxBytes = 64 * 1024;
    private const UnixFileMode Secret = UnixFileMode.UserRead | UnixFileMode.UserWrite;
    private const UnixFileMode Readable = Secret | UnixFileMode.GroupRead | UnixFileMode.OtherRead;
    private static readonly string[] Names = [AuthorityFile, NodeFile, KeyFile, TokenFile];
    private static readonly TimeSpan LockPatience = TimeSpan.FromSeconds(20);

    public static bool Create(string folder, DateTimeOffset now)
    {
        try
        {
            if (Missing(folder).Length == 0)
            {
                return false;
            }

            Directory.CreateDirectory(folder);
            using var turn = Lock(Path.Combine(folder, LockFile));
            var missing = Missing(folder);
            if (missing.Length == Names.Length)
            {
                Write(folder, now);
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

    public static void ReplaceNodeCertificate(string folder, string text)
    {
        try
        {
            using var turn = Lock(Path.Combine(folder, LockFile));
            Draft(folder, NodeFile, text, Readable);
            File.Move(DraftOf(folder, NodeFile), Path.Combine(folder, NodeFile), overwrite: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"Cannot renew the certificate in {folder}: {error.Message}", error);
        }
    }

    public static X509Certificate2 ReadCertificate(string folder, string name) =>
        Read(folder, name, "a certificate in PEM format", text => X509Certificate2.CreateFromPem(text));

    /// <summary>The certificate, joined with its key.</summary>
    public static X509Certificate2 ReadKey(string folder, string name, X509Certificate2 certificate, string certificateName) => Read(
        folder,
        name,
        $"the key of {certificateName} in PEM format",
        text => X509Certificate2.CreateFromPem(certificate.ExportCertificatePem(), text));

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
    private static void Write(string folder, DateTimeOffset now)
    {
        var (authority, authorityKey, node, key) = Authority.Issue(now);
        Draft(folder, AuthorityKeyFile, authorityKey, Secret);
        Draft(folder, AuthorityFile, authority, Readable);
        Draft(folder, NodeFile, node, Readable);
        Draft(folder, KeyFile, key, Secret);
        Draft(folder, TokenFile, RandomNumberGenerator.GetHexString(64, lowercase: true), Secret);
        foreach (var name in Names.Prepend(AuthorityKeyFile))
        {
            File.Move(DraftOf(folder, name), Path.Combine(folder, name));
        }
    }

    private static string DraftOf(string folder, string name) => Path.Combine(folder, $".{name}.new");

    private static void Draft(string folder, string name, string text, UnixFileMode mode)
    {
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write };
        if (!OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = mode;
        }

        File.Delete(DraftOf(folder, name));
        using var file = new FileStream(DraftOf(folder, name), options);
        file.Write(Encoding.ASCII.GetBytes(text + "\n"));
        file.Flush(flushToDisk: true);
    }
}
