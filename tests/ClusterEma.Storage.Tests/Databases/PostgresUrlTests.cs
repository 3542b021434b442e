using System.Text.RegularExpressions;
using ClusterEma.Storage.Databases;
using CsCheck;

namespace ClusterEma.Storage.Tests.Databases;

/// <summary>Nothing here connects.</summary>
[Collection(nameof(LibpqEnvironment))]
public sealed class PostgresUrlTests : IDisposable
{
    private readonly LibpqEnvironment _environment = new();

    public void Dispose() => _environment.Dispose();

    [Theory]
    [InlineData("postgres://me:p%40ss%2F%3B'=é@db.example:6543/my%20runs", "postgres://me@db.example:6543/my%20runs", "p@ss/;'=é")]
    [InlineData("postgresql://me:a:b@c#d@[::1]/runs", "postgres://me@[::1]:5432/runs", "a:b@c#d")]
    [InlineData("postgres://[::1]:7/runs?user=me&password=a+b=", "postgres://me@[::1]:7/runs", "a+b=")]
    [InlineData("postgres://me:a@?%68ost=/run/pg&password=b", "postgres://me@%2Frun%2Fpg:5432/me", "b")]
    public void A_url_gives_its_password_and_a_location_without_it(string url, string location, string password)
    {
        var settings = new PostgresSettings(url);
        Assert.Equal((location, password), (settings.Location, settings.Password()));
    }

    [Fact]
    public void An_empty_url_means_the_users_own_database_on_this_machine()
    {
        var host = Directory.Exists("/var/run/postgresql") ? "%2Fvar%2Frun%2Fpostgresql" : "localhost";
        var user = Uri.EscapeDataString(Environment.UserName);
        _environment.Home.Write(".pgpass", "localhost:5432:*:*:found");
        var settings = new PostgresSettings("postgres://");
        Assert.Equal(($"postgres://{user}@{host}:5432/{user}", "found"), (settings.Location, settings.Password()));
    }

    [Fact]
    public void Any_password_comes_back_from_a_url_and_from_a_password_file() =>
        Gen.String[Gen.Char[@"ab:\*#@/?&=%+ é"], 1, 8].Array[2].Sample(
            texts =>
            {
                var (user, password) = (Uri.EscapeDataString(texts[0]), texts[1]);
                var fields = texts.Select(text => Regex.Replace(text, @"[\\:*]", @"\$0"));
                _environment.Home.Write(".pgpass", $"db:*:*:\\*x:wrong\ndb:*:*:{string.Join(':', fields)}\n");
                Assert.Equal(password, new PostgresSettings($"postgres://{user}@db").Password());
                Assert.Equal($"{password}2", new PostgresSettings($"postgres://{user}:{Uri.EscapeDataString(password)}2@db").Password());
            },
            seed: "0000000000a1",
            threads: 1);

    [Theory]
    [InlineData("PGHOST=a,b", "PGHOST may name one server only")]
    [InlineData("PGPORT=x", "PGPORT must be a whole number")]
    [InlineData("PGHOSTADDR=db", "PGHOSTADDR is not an IP address")]
    [InlineData("PGGSSENCMODE=require", "PGGSSENCMODE is require")]
    [InlineData("PGHOST=/run/pg PGREQUIREPEER=postgres", "PGREQUIREPEER is set")]
    [InlineData("PGHOST=db PGSSLMODE=verify-full PGSSLCRLDIR=/lists", "PGSSLCRLDIR is set")]
    [InlineData("PGHOST=db PGSSLNEGOTIATION=direct", "needs sslmode require")]
    [InlineData("PGSSLCERTMODE=require", "PGSSLCERTMODE is require")]
    [InlineData("PGSSLMAXPROTOCOLVERSION=TLSv1.1", "is below TLSv1.2")]
    [InlineData("PGMINPROTOCOLVERSION=3.2", "must be 3.0")]
    [InlineData("PGREQUIREAUTH=md5,!password", "PGREQUIREAUTH must list")]
    [InlineData("PGREQUIREAUTH=md5 PGCHANNELBINDING=require", "leaves no login method")]
    public void A_variable_that_cannot_be_honoured_is_named(string variables, string reason)
    {
        _environment.Set(variables);
        Samples.Fails(StoreFault.Broken, reason, () => StoreLocation.Resolve("postgres://"));
    }

    [Theory]
    [InlineData("postgres://me:12/hunter2@db/runs", "%2F")]
    [InlineData("postgres://me:12?hunter2@db/runs", "%3F")]
    [InlineData("postgres://me:hunter2%@db/runs", "%25")]
    [InlineData("postgres://me:hunter2", "port in the URL must be")]
    [InlineData("postgres://me:hunter2@db:99999/runs", "port in the URL must be")]
    [InlineData("postgres://me:hunter2@a,b/runs", "one server")]
    [InlineData("postgres://db/runs?password=a&hunter2", "unknown parameter")]
    [InlineData("postgres://me:hunter2@db/runs?sslmode=yes", "sslmode in the URL must be")]
    [InlineData("postgres:/me:hunter2@db/runs", "or a URL such as")]
    [InlineData("mysql://me:hunter2@db/runs", "or a URL such as")]
    [InlineData("Host=db;Password=hunter2", "or a URL such as")]
    public void A_malformed_url_is_refused_without_being_quoted(string url, string reason)
    {
        var error = Samples.Fails(StoreFault.Broken, reason, () => StoreLocation.Resolve(url));
        Assert.DoesNotContain("hunter2", error.ToString(), StringComparison.Ordinal);
    }
}
