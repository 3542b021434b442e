using ClusterEma.Storage.Databases;
using Npgsql;

namespace ClusterEma.Storage.Tests.Databases;

public sealed class PostgresUrlTests
{
    [Theory]
    [InlineData("postgres://me:p%40ss%2F%3B'=é@db.example:6543/my%20runs", "postgres://me@db.example:6543/my%20runs", "p@ss/;'=é")]
    [InlineData("postgresql://me:a:b@c#d@[::1]/runs", "postgres://me@[::1]:5432/runs", "a:b@c#d")]
    [InlineData("postgres://[::1]:7/runs?user=me&password=a+b=", "postgres://me@[::1]:7/runs", "a+b=")]
    [InlineData("postgres:///runs?host=/run/postgresql", "postgres://%2Frun%2Fpostgresql:5432/runs", null)]
    public void A_url_gives_its_password_and_a_location_without_it(string url, string location, string? password)
    {
        var settings = PostgresUrl.Apply(url, []);
        Assert.Equal((location, password), (PostgresUrl.WithoutSecrets(settings), settings.Password));
    }

    [Fact]
    public void A_url_can_ask_for_a_verified_server()
    {
        var settings = PostgresUrl.Apply("postgres://db/runs?sslmode=verify-ca&sslrootcert=/etc/ca.pem", []);
        Assert.Equal((SslMode.VerifyCA, "/etc/ca.pem"), (settings.SslMode, settings.RootCertificate));
        Assert.Equal(SslMode.VerifyFull, PostgresUrl.Apply("postgres://db/runs?sslrootcert=system", []).SslMode);
    }

    [Theory]
    [InlineData("postgres://me:12/hunter2@db/runs", "%2F")]
    [InlineData("postgres://me:12?hunter2@db/runs", "%3F")]
    [InlineData("postgres://me:hunter2%@db/runs", "%25")]
    [InlineData("postgres://me:hunter2", "port must be")]
    [InlineData("postgres://me:hunter2@db:99999/runs", "port must be")]
    [InlineData("postgres://me:hunter2@a,b/runs", "one server")]
    [InlineData("postgres://db/runs?password=a&hunter2", "unknown parameter")]
    [InlineData("postgres://me:hunter2@db/runs?sslmode=yes", "sslmode must be")]
    [InlineData("postgres:/me:hunter2@db/runs", "or a URL such as")]
    [InlineData("mysql://me:hunter2@db/runs", "or a URL such as")]
    [InlineData("Host=db;Password=hunter2", "or a URL such as")]
    public void A_malformed_url_is_refused_without_being_quoted(string url, string reason)
    {
        var error = Samples.Fails(StoreFault.Broken, reason, () => StoreLocation.Resolve(url));
        Assert.DoesNotContain("hunter2", error.ToString(), StringComparison.Ordinal);
    }
}
