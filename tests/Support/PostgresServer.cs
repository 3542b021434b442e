using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace ClusterEma.Tests;

/// <summary>A throw-away PostgreSQL server from Debian's binaries. Creating one skips the test where there are none.</summary>
internal sealed class PostgresServer : IDisposable
{
    public const string User = "ema";
    public const string Password = "s3cret-of-the-test";

    private const string Versions = "/usr/lib/postgresql";

    private static readonly string? Binaries = !Directory.Exists(Versions) ? null : Directory.GetDirectories(Versions)
        .Order(StringComparer.Ordinal)
        .Select(version => Path.Combine(version, "bin"))
        .LastOrDefault(folder => File.Exists(Path.Combine(folder, "initdb")));

    private readonly string _folder;
    private int _databases;

    /// <summary>
    /// Listens on loopback, and on <paramref name="extraAddress"/> for clients in <paramref name="subnet"/>, such as 10.9.0.0/24.
    /// </summary>
    public PostgresServer(string? extraAddress = null, string? subnet = null, bool trustsSubnet = false)
    {
        Repository.Require(Binaries is not null, "needs Debian's package postgresql");
        _folder = Run("mktemp", "-d", "-t", "ema-postgres-XXXXXXXX").Trim();
        try
        {
            Tool("initdb", "-D", _folder, "-U", "postgres", "-E", "UTF8", "--no-locale", "--no-sync", "-A", "trust");
            using (var probe = new TcpListener(IPAddress.Loopback, 0))
            {
                probe.Start();
                Port = ((IPEndPoint)probe.LocalEndpoint).Port;
            }

            File.AppendAllText(Path.Combine(_folder, "postgresql.conf"), $"""
                listen_addresses = '127.0.0.1{(extraAddress is null ? "" : $",{extraAddress}")}'
                port = {Port}
                unix_socket_directories = '{_folder}'
                fsync = off
                shared_buffers = 32MB

                """);
            File.WriteAllText(Path.Combine(_folder, "pg_hba.conf"), $"""
                local all all trust
                host all {User} 127.0.0.1/32 scram-sha-256
                {(subnet is null ? "" : $"host all {User} {subnet} {(trustsSubnet ? "trust" : "scram-sha-256")}")}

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

    public int Port { get; }

    /// <summary>An empty database on loopback, with the password.</summary>
    public string Url { get; }

    /// <summary>The URL of another empty database, as a client reaches it at <paramref name="host"/>.</summary>
    public string CreateDatabase(string host = "127.0.0.1")
    {
        var name = $"runs{Interlocked.Increment(ref _databases)}";
        Execute($"CREATE DATABASE {name} OWNER {User}");
        return $"postgres://{User}:{Password}@{host}:{Port}/{name}";
    }

    /// <summary>
    /// Runs SQL as the superuser, in the database of <paramref name="url"/> where one is given, and returns what it prints.
    /// </summary>
    public string Execute(string sql, string? url = null) =>
        Tool("psql", "-XAtq", "-h", _folder, "-p", $"{Port}", "-U", "postgres", "-d", url?.Split('/')[^1] ?? "postgres", "-c", sql).Trim();

    /// <summary>The plain SQL that recreates the database of <paramref name="url"/>.</summary>
    public string Dump(string url) =>
        Tool("pg_dump", "--inserts", "--no-owner", "-h", _folder, "-p", $"{Port}", "-U", "postgres", url.Split('/')[^1]);

    public void Start() => Tool("pg_ctl", "start", "-w", "-D", _folder, "-l", Path.Combine(_folder, "server.log"));

    /// <summary>After a <paramref name="crash"/> the next start has to recover from the log.</summary>
    public void Stop(bool crash = false) => Tool("pg_ctl", "stop", "-w", "-D", _folder, "-m", crash ? "immediate" : "fast");

    public void Restart(bool crash = false)
    {
        Stop(crash);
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
