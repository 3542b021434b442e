using System.Diagnostics;

namespace ClusterEma.Tests;

/// <summary>A throw-away PostgreSQL server from Debian's binaries. Creating one skips the test where there are none.</summary>
internal sealed class PostgresServer : IDisposable
{
    public const string User = "ema";
    public const string Password = "s3cret-of-the-test";

    private const string Versions = "/usr/lib/postgresql";

    private readonly string _folder;
    private int _databases;

    /// <param name="rules">Lines of pg_hba.conf that come before the usual ones.</param>
    /// <param name="tls">The server's certificates and key, and the authority of its clients, as PEM. Without them there is no TLS.</param>
    public PostgresServer(string rules = "", (string Certificates, string Key, string ClientRoot)? tls = null)
    {
        Repository.Require(Binaries is not null, "needs Debian's package postgresql");
        _folder = Run("mktemp", "-d", "-t", "ema-postgres-XXXXXXXX").Trim();
        try
        {
            Tool("initdb", "-D", _folder, "-U", "postgres", "-E", "UTF8", "--no-locale", "--no-sync", "-A", "trust");
            File.AppendAllText(Path.Combine(_folder, "postgresql.conf"), $"""
                listen_addresses = '127.0.0.1'
                port = {Port}
                unix_socket_directories = '{_folder}'
                fsync = off
                shared_buffers = 32MB

                """);
            File.WriteAllText(Path.Combine(_folder, "pg_hba.conf"), $"""
                {rules}
                local all all trust
                host all {User} 127.0.0.1/32 scram-sha-256

                """);
            if (tls is var (certificates, key, clientRoot))
            {
                WritePrivate("server.crt", certificates);
                WritePrivate("server.key", key);
                WritePrivate("clients.crt", clientRoot);
                File.AppendAllText(Path.Combine(_folder, "postgresql.conf"), "ssl = on\nssl_ca_file = 'clients.crt'\n");
            }

            Start();
            Execute($"CREATE ROLE {User} LOGIN PASSWORD '{Password}'");
            Url = CreateDatabase();
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>The folder of the server's programs, or null where there are none.</summary>
    public static string? Binaries { get; } = !Directory.Exists(Versions) ? null : Directory.GetDirectories(Versions)
        .Order(StringComparer.Ordinal)
        .Select(version => Path.Combine(version, "bin"))
        .LastOrDefault(folder => File.Exists(Path.Combine(folder, "initdb")));

    public int Port { get; } = Ports.Free();

    public string SocketFolder => _folder;

    /// <summary>An empty database on loopback, with the password.</summary>
    public string Url { get; }

    /// <summary>The URL of another empty database.</summary>
    public string CreateDatabase()
    {
        var name = $"runs{Interlocked.Increment(ref _databases)}";
        Execute($"CREATE DATABASE {name} OWNER {User}");
        return $"postgres://{User}:{Password}@127.0.0.1:{Port}/{name}";
    }

    /// <summary>Runs SQL as the superuser, in the database of <paramref name="url"/> where one is given.</summary>
    public void Execute(string sql, string? url = null) =>
        Tool("psql", "-XAtq", "-h", _folder, "-p", $"{Port}", "-U", "postgres", "-d", url?.Split('/')[^1] ?? "postgres", "-c", sql);

    public void Start() => Tool("pg_ctl", "start", "-w", "-D", _folder, "-l", Path.Combine(_folder, "server.log"));

    /// <summary>After a <paramref name="crash"/> the next start has to recover from the log.</summary>
    public void Stop(bool crash = false) => Tool("pg_ctl", "stop", "-w", "-D", _folder, "-m", crash ? "immediate" : "fast");

    public void Restart()
    {
        Stop();
        Start();
    }

    public void Dispose()
    {
        if (File.Exists(Path.Combine(_folder, "postmaster.pid")))
        {
            Stop(crash: true);
        }

        Directory.Delete(_folder, recursive: true);
    }

    // The server must own its key, and be alone in reading it.
    private void WritePrivate(string name, string text)
    {
        Run("install", "-m", "600", "/dev/null", Path.Combine(_folder, name));
        File.AppendAllText(Path.Combine(_folder, name), text);
    }

    private static string Tool(string name, params string[] arguments) => Run([Path.Combine(Binaries!, name), .. arguments]);

    // PostgreSQL refuses to run as root.
    private static string Run(params string[] command)
    {
        var start = new ProcessStartInfo(command[0], command[1..])
        {
            UserName = Environment.IsPrivilegedProcess ? "postgres" : null,
            WorkingDirectory = "/",
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        if (Environment.IsPrivilegedProcess)
        {
            start.Environment.Remove("TMPDIR");
        }

        foreach (var name in start.Environment.Keys.Where(name => name.StartsWith("PG", StringComparison.Ordinal)).ToList())
        {
            start.Environment.Remove(name);
        }

        using var process = Process.Start(start)!;
        var errors = process.StandardError.ReadToEndAsync();
        var output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0
            ? output
            : throw new InvalidOperationException($"{string.Join(' ', command)} failed: {output}{errors.Result}");
    }
}
