using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using ClusterEma.Storage.Databases;

namespace ClusterEma.Storage.Tests.Databases;

/// <summary>
/// Gives psql and the store the same URL, environment and home folder. Unless a case says otherwise, the variables lead to the test's
/// server as the user ema. In a case, ~ is the home folder, {port} the server's port, and {closed} a port that refuses connections.
/// Files are given as path=content, where the content may be a name from <see cref="TlsServer.Files"/> and | ends a line.
/// </summary>
[Collection(nameof(LibpqEnvironment))]
public sealed class LibpqComparisonTests(TlsServer shared) : IClassFixture<TlsServer>, IDisposable
{
    private const string Localhost = "//localhost?hostaddr=127.0.0.1";
    private const string Session = """
        SELECT concat_ws(' ', current_user, current_database(),
            CASE WHEN client_addr IS NULL THEN 'socket' ELSE coalesce(version, 'plain') END,
            nullif(current_setting('search_path'), '"$user", public'))
        FROM pg_stat_ssl JOIN pg_stat_activity USING (pid) WHERE pid = pg_backend_pid()
        """;

    private readonly LibpqEnvironment _environment = new();
    private readonly Socket _closed = new(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);

    public void Dispose()
    {
        _environment.Dispose();
        _closed.Dispose();
    }

    [SkippableTheory]
    [InlineData("ema ema TLSv1.3", "//")]
    [InlineData("ema runs1 TLSv1.3", "//", "PGDATABASE=runs1")]
    [InlineData("ema runs1 TLSv1.3", "//ema:{password}@127.0.0.1:{port}/runs1",
        "PGHOST=~ PGPORT={closed} PGUSER=x PGDATABASE=x PGPASSWORD=x")]
    [InlineData("ema runs1 TLSv1.3", "//x@:{closed}/x?user=ema&port={port}&dbname=x&dbname=runs1")]
    [InlineData("ema ema TLSv1.3", "///?dbname=", "PGDATABASE=runs1")]
    [InlineData("ema ema socket", "//?sslmode=verify-full&sslrootcert=~/missing", "PGHOST={socket}")]
    [InlineData("ema ema TLSv1.3", "//", "PGHOST={socket} PGHOSTADDR=127.0.0.1")]
    [InlineData("ema ema TLSv1.3 a", "//", "PGOPTIONS=-csearch_path=a")]
    [InlineData("ema ema TLSv1.3", "//?options=", "PGOPTIONS=-csearch_path=a")]
    [InlineData("ema ema TLSv1.3", "//?keepalives=1&connect_timeout=0&gssencmode=disable&requirepeer=x&sslsni=0")]
    [InlineData("ema ema TLSv1.3", "//", "PGTARGETSESSIONATTRS=read-write")]
    [InlineData("ema ema plain", "//", "PGSSLMODE=disable PGREQUIRESSL=1")]
    [InlineData("ema ema plain", "//?sslmode=allow")]
    [InlineData("tls ema TLSv1.3", "//tls@/ema?sslmode=allow")]
    [InlineData("plain ema plain", "//plain@/ema")]
    [InlineData("ema ema TLSv1.3", "//?sslmode=require", "PGSSLMODE=disable")]
    [InlineData("ema ema TLSv1.3", "//?ssl=true", "PGSSLMODE=disable")]
    [InlineData("ema ema TLSv1.2", "//", "PGSSLMAXPROTOCOLVERSION=tlsv1.2")]
    [InlineData("ema ema TLSv1.3", "//?sslmode=require&sslrootcert=~/root", "PGSSLROOTCERT=~/other", ".postgresql/root.crt=other")]
    [InlineData("ema ema TLSv1.3", "//?sslmode=require&sslrootcert=", "PGSSLROOTCERT=~/other")]
    [InlineData("ema ema TLSv1.3", "//?sslmode=verify-ca", "PGSSLROOTCERT=~/both")]
    [InlineData("ema ema TLSv1.3", $"{Localhost}&sslmode=verify-full", "", ".postgresql/root.crt=root")]
    [InlineData("ema ema TLSv1.3", $"{Localhost}&sslmode=verify-full&sslsni=0&sslrootcert=~/root")]
    [InlineData("ema ema TLSv1.3", "//127.0.0.2?hostaddr=127.0.0.1&sslmode=verify-full&sslrootcert=~/root")]
    [InlineData("ema ema plain", "//", "", ".postgresql/root.crt=other")]
    [InlineData("ema ema TLSv1.3", "//?sslmode=require&sslcrl=~/crl")]
    [InlineData("ema ema TLSv1.3", "//", "PGSSLCERT= PGSSLKEY= PGSSLROOTCERT= PGOPTIONS= PGDATABASE=")]
    [InlineData("ema ema TLSv1.3", "//", "PGCHANNELBINDING=require")]
    [InlineData("holder ema TLSv1.3", "//holder@/ema", "PGSSLCERT=~/client PGSSLKEY=~/key")]
    [InlineData("holder ema TLSv1.3", "//holder@/ema?sslcert=~/client&sslkey=~/locked&sslpassword=word")]
    [InlineData("holder ema TLSv1.3", "//holder@/ema", "", ".postgresql/postgresql.crt=client .postgresql/postgresql.key=key")]
    [InlineData("ema ema TLSv1.3", "//?password=", "PGPASSWORD=x",
        ".pgpass=#c|short|*:*:x:*:x|127.0.0.1:{port}:ema:ema:{password}|*:*:*:*:x")]
    [InlineData("ema ema TLSv1.3", Localhost, "PGPASSWORD= PGPASSFILE=~/p",
        "p=127.0.0.1:*:*:*:x|localhost:*:*:*:{password} .pgpass=*:*:*:*:x")]
    [InlineData("ema ema TLSv1.3", "//", "", ".pgpass=*:*:*:*:x")]
    [InlineData("ema runs1 plain", "//?service=s", "PGDATABASE=x",
        ".pg_service.conf=[r]|user=x|[s]|#c|dbname=runs1|sslmode=disable|[t]|user=x")]
    [InlineData("ema ema plain", "///ema", "PGSERVICE=s PGSERVICEFILE=~/f", "f=[s]|dbname=x|sslmode=disable|sslmode=require")]
    [InlineData("ema runs1 TLSv1.3", "//", "PGSERVICE=s", ".pg_service.conf=[r]|user=x pg_service.conf=[s]|dbname=runs1")]
    public void Both_reach_the_same_database_in_the_same_way(string session, string url, string variables = "", string files = "")
    {
        url = Prepare(url, variables, files);
        Assert.Equal(session, Psql(url));
        Assert.Equal(session, Store(url));
    }

    [SkippableTheory]
    [InlineData("fails the check against", "//?sslmode=require&sslrootcert=~/other")]
    [InlineData("fails the check against", "//", "PGSSLMODE=require PGSSLROOTCERT=~/other")]
    [InlineData("fails the check against", "//?sslmode=require", "", ".postgresql/root.crt=other")]
    [InlineData("fails the check against", "//?sslmode=verify-ca&sslrootcert=~/middle")]
    [InlineData("fails the check against", "//tls@/ema?sslrootcert=~/other")]
    [InlineData("fails the check against", "//tls@/ema?sslmode=allow&sslrootcert=~/other")]
    [InlineData("the system's root certificates", $"{Localhost}&sslmode=verify-full")]
    [InlineData("is not for 127.0.0.1", "//", "PGSSLMODE=verify-full PGSSLROOTCERT=~/root")]
    [InlineData("needs sslrootcert", "//?sslmode=verify-ca")]
    [InlineData("holds no certificate", "//?sslmode=require&sslrootcert=~/junk")]
    [InlineData("which does not exist", "//?sslmode=verify-full&sslrootcert=~/missing")]
    [InlineData("refuses the login", "//plain@/ema", "PGSSLMODE=require")]
    [InlineData("refuses the login", "//plain@/ema", "PGREQUIRESSL=1")]
    [InlineData("refuses the login", "//plain@/ema?requiressl=1")]
    [InlineData("refuses the login", "//tls@/ema", "PGSSLMODE=disable")]
    [InlineData("refuses the login", "//holder@/ema")]
    [InlineData("refuses the login", "//holder@/ema?sslcert=", "PGSSLCERT=~/client PGSSLKEY=~/key")]
    [InlineData("cannot be read", "//holder@/ema?sslmode=require&sslcert=~/client&sslkey=~/locked&sslpassword=x")]
    [InlineData("PGSSLMODE must be", "//", "PGSSLMODE=")]
    [InlineData("has no =", "//?sslmode")]
    [InlineData("is below", "//?ssl_min_protocol_version=TLSv1.3&ssl_max_protocol_version=TLSv1.2")]
    [InlineData("channel_binding rules out", "//trusted@/ema?channel_binding=require")]
    [InlineData("channel_binding rules out", "//clear@/ema", "PGCHANNELBINDING=require")]
    [InlineData("ChannelBinding", "//?sslmode=disable", "PGCHANNELBINDING=require")]
    [InlineData("GSSAPI (Kerberos)", "//kerberos@/ema")]
    [InlineData("no GSSAPI encryption", "//", "PGGSSENCMODE=require")]
    [InlineData("is unreachable", "//", "PGPORT={closed}")]
    [InlineData("is unreachable", "//", "PGHOST=~")]
    [InlineData("does not exist", "//", "PGDATABASE=x")]
    [InlineData("No password", "//?password=")]
    [InlineData("No password", "//", "PGPASSWORD= PGPASSFILE=~/missing", ".pgpass=*:*:*:*:{password}")]
    [InlineData("is not standby", "//", "PGTARGETSESSIONATTRS=standby")]
    [InlineData("is not read-write", "//?target_session_attrs=read-write", "PGOPTIONS=-cdefault_transaction_read_only=on")]
    [InlineData("PGSERVICE names a service", "//", "PGSERVICE=s")]
    [InlineData("cannot be read", "//", "PGSERVICE=s PGSERVICEFILE=~/missing", "pg_service.conf=[s]")]
    [InlineData("line 2 of", "//?service=s", "", ".pg_service.conf=[s]|sslmod=require")]
    public void Both_refuse(string reason, string url, string variables = "", string files = "")
    {
        url = Prepare(url, variables, files);
        Assert.Null(Psql(url));
        AssertRefused(url, reason);
    }

    [SkippableTheory]
    [InlineData("PGSSLROOTCERT names the file", "//?sslmode=require", "PGSSLROOTCERT=~/missing")]
    [InlineData("sslcert in the URL names the file", "//?sslcert=~/missing")]
    [InlineData("revocation lists", "//?sslrootcert=~/root&sslcrl=~/crl")]
    [InlineData("root.crl exists", "//?sslrootcert=~/root", "", ".postgresql/root.crl=crl")]
    [InlineData("one server only", "//", "PGHOST=127.0.0.1,127.0.0.1")]
    public void What_only_psql_can_do_is_refused_with_the_reason(string reason, string url, string variables = "", string files = "")
    {
        url = Prepare(url, variables, files);
        Assert.NotNull(Psql(url));
        AssertRefused(url, reason);
    }

    // An older psql does not know these parameters.
    [SkippableTheory]
    [InlineData(null, "//?require_auth=md5,scram-sha-256")]
    [InlineData(null, "//trusted@/ema?require_auth=!password")]
    [InlineData("require_auth", "//clear@/ema?require_auth=!password")]
    [InlineData("require_auth", "//trusted@/ema", "PGREQUIREAUTH=scram-sha-256")]
    [InlineData("refuses the login", "//holder@/ema?sslcertmode=disable", "PGSSLCERT=~/client PGSSLKEY=~/key")]
    [InlineData("the system's root certificates", "//?sslrootcert=system", "", ".postgresql/root.crt=root")]
    public void The_parameters_of_later_versions_hold(string? reason, string url, string variables = "", string files = "")
    {
        url = Prepare(url, variables, files);
        if (reason is null)
        {
            Assert.EndsWith("ema TLSv1.3", Store(url), StringComparison.Ordinal);
        }
        else
        {
            AssertRefused(url, reason);
        }
    }

    [SkippableFact]
    public void Text_is_stored_whole_whatever_the_client_encoding()
    {
        using var database = StoreLocation.Resolve(Prepare("//", "PGCLIENTENCODING=LATIN1", ""));
        Assert.Equal(0x20AC, database.Read(transaction => transaction.Number("SELECT ascii(@p0)", "€")));
    }

    private static void AssertRefused(string url, string reason)
    {
        var error = Assert.Throws<StoreException>(() => Store(url));
        Assert.Contains(reason, error.Message, StringComparison.Ordinal);
        Assert.DoesNotContain(PostgresServer.Password, error.ToString(), StringComparison.Ordinal);
    }

    private static string Store(string url)
    {
        using var database = StoreLocation.Resolve(url);
        return database.Read(transaction => transaction.Rows(Session, row => row.GetString(0))).Single();
    }

    /// <summary>Null where psql cannot connect.</summary>
    private static string? Psql(string url)
    {
        using var psql = Process.Start(new ProcessStartInfo(Path.Combine(PostgresServer.Binaries!, "psql"), ["-XAtw", "-c", Session, url])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;
        var (output, errors) = (psql.StandardOutput.ReadToEnd(), psql.StandardError.ReadToEnd());
        psql.WaitForExit();
        Assert.True(psql.ExitCode is 0 or 2, errors);
        return psql.ExitCode == 0 ? output.Trim() : null;
    }

    private string Prepare(string url, string variables, string files)
    {
        _closed.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        _environment.Set(Fill($"PGHOST=127.0.0.1 PGPORT={{port}} PGUSER=ema PGPASSWORD={{password}} {variables}"));
        var stated = files.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(file => file.Split('=', 2));
        foreach (var file in stated.Concat(shared.Files.Keys.Select(name => new[] { name, name })))
        {
            var path = _environment.Home.Write(file[0], shared.Files.GetValueOrDefault(file[1]) ?? Fill(file[1]).Replace('|', '\n'));
            if (!OperatingSystem.IsWindows())
            {
                File.SetUnixFileMode(path, UnixFileMode.UserRead | UnixFileMode.UserWrite);
            }
        }

        return $"postgres:{Fill(url)}";
    }

    private string Fill(string text) => text
        .Replace("~", _environment.Home.Folder, StringComparison.Ordinal)
        .Replace("{socket}", shared.Server.SocketFolder, StringComparison.Ordinal)
        .Replace("{port}", $"{shared.Server.Port}", StringComparison.Ordinal)
        .Replace("{closed}", $"{((IPEndPoint)_closed.LocalEndPoint!).Port}", StringComparison.Ordinal)
        .Replace("{password}", PostgresServer.Password, StringComparison.Ordinal);
}
