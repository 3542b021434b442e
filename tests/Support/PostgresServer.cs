using System.Diagnostics;

namespace ClusterEma.Tests;

/// <summary>A throw-away PostgreSQL server from Debian's binaries. Creating one skips the test where there are none.</summary>
internal sealed class PostgresServer : IDisposable
{
    public const string User = "ema";
    public const string Password = "s3cret-of-the-test";

    private const string Versions = "/usr/lib/postgresql";

    private readonly string _folder;
    private readonly int _port = Ports.Free();
    private int _databases;

    public PostgresServer()
    {
        Repository.Require(Binaries is not null, "needs Debian's package postgresql");
        _folder = Run("mktemp", "-d", "-t", "ema-postgres-XXXXXXXX").Trim();
        try
        {
            Tool("initdb", "-D", _folder, "-U", "postgres", "-E", "UTF8", "--no-locale", "--no-sync", "-A", "trust");
            File.AppendAllText(Path.Combine(_folder, "postgresql.conf"), $"""
                listen_addresses = '127.0.0.1'
                port = {_port}
                unix_socket_directories = '{_folder}'
                fsync = off
                shared_buffers = 32MB

                """);
            File.WriteAllText(Path.Combine(_folder, "pg_hba.conf"), $"""
                local all all trust
                host all {User} 127.0.0.1/32 scram-sha-256

                """);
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

    /// <summary>An empty database on loopback, with the password.</summary>
    public string Url { get; }

    /// <summary>The URL of another empty database.</summary>
    public string CreateDatabase()
    {
        var name = $"runs{Interlocked.Increment(ref _databases)}";
        Execute($"CREATE DATABASE {name} OWNER {User}");
        return $"postgres://{User}:{Password}@127.0.0.1:{_port}/{name}";
    }

    /// <summary>Runs SQL as the superuser, in the database of <paramref name="url"/> where one is given.</summary>
    public void Execute(string sql, string? url = null) =>
        Tool("psql", "-XAtq", "-h", _folder, "-p", $"{_port}", "-U", "postgres", "-d", url?.Split('/')[^1] ?? "postgres", "-c", sql);

    /// <summary>The plain SQL that recreates the database of <paramref name="url"/>.</summary>
    public string Dump(string url) =>
        Tool("pg_dump", "--inserts", "--no-owner", "-h", _folder, "-p", $"{_port}", "-U", "postgres", url.Split('/')[^1]);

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

        using var process = Process.Start(start)!;
        var errors = process.StandardError.ReadToEndAsync();
        var output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0
            ? output
            : throw new InvalidOperationException($"{string.Join(' ', command)} failed: {output}{errors.Result}");
    }
}
