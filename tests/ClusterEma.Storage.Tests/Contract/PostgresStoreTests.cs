using System.Net;
using System.Net.Sockets;
using static ClusterEma.Storage.Tests.Samples;

namespace ClusterEma.Storage.Tests.Contract;

public sealed class PostgresStoreTests(PostgresStoreTests.SharedServer shared)
    : StoreContract, IClassFixture<PostgresStoreTests.SharedServer>
{
    private PostgresServer Server => shared.Server.Value;

    private string WithoutPassword => Location.Replace($":{PostgresServer.Password}", "", StringComparison.Ordinal);

    [SkippableFact]
    public async Task A_restart_of_the_server_goes_unnoticed_and_an_outage_is_passing()
    {
        var claim = Store.Start("a");
        await Together(4, _ => Store.Renew(claim, Progress));
        Store.Save(claim, Checkpoint(1, 1000));
        Server.Restart();
        Store.Save(claim, Checkpoint(2, 1000));
        Server.Stop(crash: true);
        try
        {
            Fails(StoreFault.Unavailable, Store.Location, () => Store.Renew(claim, null));
            Fails(StoreFault.Unavailable, "is unreachable", () => RunStore.Open(Location));
        }
        finally
        {
            Server.Start();
        }

        Store.AssertHolds("a", Checkpoint(2, 1000));
    }

    [SkippableFact]
    public void A_connection_lost_while_saving_keeps_the_earlier_checkpoint()
    {
        var claim = Store.Start("a");
        Store.Save(claim, Checkpoint(1, 10));
        OnSecondIsland("PERFORM pg_terminate_backend(pg_backend_pid()); PERFORM pg_sleep(5)");
        Fails(StoreFault.Unavailable, "is unavailable", () => Store.Save(claim, Checkpoint(2, 10, 10)));
        Store.AssertHolds("a", Checkpoint(1, 10));
    }

    [SkippableFact]
    public void A_server_that_reports_a_full_disk_keeps_the_earlier_checkpoint()
    {
        var claim = Store.Start("a");
        Store.Save(claim, Checkpoint(1, 10));
        OnSecondIsland("RAISE disk_full");
        Fails(StoreFault.Broken, "disk is full", () => Store.Save(claim, Checkpoint(2, 10, 10)));
        Store.AssertHolds("a", Checkpoint(1, 10));
    }

    [Fact]
    public void A_server_that_never_answers_is_unavailable()
    {
        using var silent = new TcpListener(IPAddress.Loopback, 0);
        silent.Start();
        Fails(
            StoreFault.Unavailable,
            "does not answer",
            () => RunStore.Open($"postgres://ema@{silent.LocalEndpoint}/runs?connect_timeout=1"));
    }

    [SkippableFact]
    public void A_refusal_is_explained_without_the_password()
    {
        Assert.Equal(WithoutPassword, Store.Location);
        Fails(StoreFault.Broken, "refuses the login", () => RunStore.Open($"{Location}?password={PostgresServer.Password}x"));
        Fails(StoreFault.Broken, "No password", () => RunStore.Open(WithoutPassword));
        Fails(StoreFault.Broken, "does not exist", () => RunStore.Open($"{Location}x"));
        Fails(StoreFault.Broken, "SSL", () => RunStore.Open($"{Location}?sslmode=require"));
        using var readOnly = RunStore.Open($"{Location}?options=-c%20default_transaction_read_only%3Don");
        Fails(StoreFault.Broken, "read-only", () => readOnly.Add("a"));
    }

    private protected override string NewLocation() => Server.CreateDatabase();

    // Comments, session settings and psql's own commands depend on the server's version.
    private protected override string LoadFixture(string stem)
    {
        var url = NewLocation();
        Server.Execute($"SET ROLE {PostgresServer.User}; {File.ReadAllText($"{stem}.sql")}", url);
        return url;
    }

    private void OnSecondIsland(string statements) => Sql($"""
        CREATE FUNCTION fault() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN {statements}; RETURN NEW; END $$;
        CREATE TRIGGER fault BEFORE INSERT ON ema_pieces FOR EACH ROW WHEN (NEW.part = 102) EXECUTE FUNCTION fault()
        """);

    /// <summary>Starts within the first test, which is where a missing PostgreSQL can skip.</summary>
    public sealed class SharedServer : IDisposable
    {
        internal Lazy<PostgresServer> Server { get; } = new(() => new PostgresServer());

        public void Dispose()
        {
            if (Server.IsValueCreated)
            {
                Server.Value.Dispose();
            }
        }
    }
}
