using System.Data.Common;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography;
using Npgsql;

namespace ClusterEma.Storage.Databases;

internal sealed class PostgresDatabase : Database
{
    // "ClustEma" in ASCII.
    private const long TablesLock = 0x436C757374456D61;

    // A client that is cut off in the middle of a write keeps its locks until the server gives it up. The limits are set for each
    // transaction because a connection pooler refuses them as start-up options.
    private static readonly Dialect Sql = new(
        BeginRead: "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY",
        BeginWrite: """
            BEGIN ISOLATION LEVEL READ COMMITTED;
            SET LOCAL lock_timeout = '8s'; SET LOCAL idle_in_transaction_session_timeout = '10s'; SET LOCAL tcp_user_timeout = '10s';
            SET LOCAL tcp_keepalives_idle = 5; SET LOCAL tcp_keepalives_interval = 1; SET LOCAL tcp_keepalives_count = 5
            """,
        Now: "CAST(extract(epoch FROM clock_timestamp()) * 1000 AS BIGINT)",
        ForUpdate: " FOR UPDATE",
        Key: "BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY",
        Bytes: "BYTEA",
        Uncompressed: "ALTER TABLE ema_pieces ALTER COLUMN bytes SET STORAGE EXTERNAL");

    private readonly NpgsqlDataSource _source;
    private readonly NpgsqlDataSource? _sourceWithoutTls;
    private volatile bool _tlsHasFailed;

    private PostgresDatabase(PostgresSettings settings)
        : base(settings.Location, Sql)
    {
        try
        {
            _source = settings.CreateSource();
            _sourceWithoutTls = settings.PrefersTls ? settings.CreateSource(withoutTls: true) : null;
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            throw Failure(StoreFault.Broken, $"has settings that do not go together: {error.Message}", error);
        }
    }

    /// <summary>Returns the base type, so that compiling the caller does not load Npgsql.</summary>
    public static Database At(string url) => new PostgresDatabase(new PostgresSettings(url));

    public override bool HasTables(Transaction transaction) =>
        transaction.Number(
            "SELECT count(*) FROM pg_tables WHERE tablename = 'ema_store' AND schemaname = ANY (current_schemas(false))") > 0;

    public override void ChangeTables(Action<Transaction> change) => Write(transaction =>
    {
        transaction.Execute("SELECT pg_advisory_xact_lock(@p0)", TablesLock);
        change(transaction);
    });

    protected override DbConnection Connect()
    {
        try
        {
            return Open();
        }
        catch (NpgsqlException error) when (error.InnerException is StoreException noPassword)
        {
            throw noPassword;
        }
        catch (NotSupportedException error)
        {
            throw Failure(
                StoreFault.Broken,
                "asks for a kind of login that ClusterEma does not have, such as GSSAPI (Kerberos) or SSPI. "
                + "Allow this user a password or a client certificate in the server's pg_hba.conf",
                error);
        }
        catch (Exception error) when (!IsClosed && error
            is IOException or UnauthorizedAccessException or CryptographicException or FormatException or ArgumentException)
        {
            throw UnreadableFile(error);
        }
    }

    protected override void Recycle(DbConnection connection) => connection.Dispose();

    protected override void Close()
    {
        _source.Dispose();
        _sourceWithoutTls?.Dispose();
    }

    protected override bool DropsStaleConnections(Exception error)
    {
        if (Explain(error)?.Fault != StoreFault.Unavailable)
        {
            return false;
        }

        _source.Clear();
        _sourceWithoutTls?.Clear();
        _tlsHasFailed = false;
        return error.InnerException is not TimeoutException;
    }

    protected override StoreException? Explain(Exception error) => error switch
    {
        PostgresException { SqlState: PostgresErrorCodes.DiskFull } =>
            Failure(StoreFault.Broken, "cannot be written: the server's disk is full. What was saved before is kept", error),
        PostgresException { SqlState: PostgresErrorCodes.ReadOnlySqlTransaction } =>
            Failure(StoreFault.Broken, "cannot be written: the database is read-only", error),
        PostgresException server when Passes(server) => Failure(StoreFault.Unavailable, $"is unavailable: {server.MessageText}", error),
        PostgresException { SqlState: ['2', '8', ..] } server =>
            Failure(StoreFault.Broken, $"refuses the login: {server.MessageText}", error),
        PostgresException { SqlState: ['X', 'X', ..] } server => Failure(StoreFault.Broken, $"is damaged: {server.MessageText}", error),
        PostgresException server => Failure(StoreFault.Broken, $"cannot be used: {server.MessageText}", error),
        NpgsqlException { InnerException: AuthenticationException } =>
            Failure(StoreFault.Broken, $"cannot be reached securely. {error.GetBaseException().Message}", error),
        NpgsqlException { InnerException: FileNotFoundException or DirectoryNotFoundException or UnauthorizedAccessException } =>
            UnreadableFile(error),
        NpgsqlException { InnerException: TimeoutException } or TimeoutException =>
            Failure(StoreFault.Unavailable, "does not answer", error),
        NpgsqlException { IsTransient: true } or SocketException or IOException and not EndOfStreamException =>
            Failure(StoreFault.Unavailable, $"is unreachable: {error.GetBaseException().Message}", error),
        NpgsqlException when error.Message.Contains("authentication method is not allowed", StringComparison.Ordinal) =>
            Failure(StoreFault.Broken, $"offers a login that require_auth or channel_binding rules out: {error.Message}", error),
        NpgsqlException => Failure(StoreFault.Broken, $"cannot be used: {error.Message}", error),
        _ => null,
    };

    // With sslmode=prefer, libpq goes on without TLS after a failed handshake. TLS is tried again once connecting has failed.
    private NpgsqlConnection Open()
    {
        Exception? handshake = null;
        if (!_tlsHasFailed)
        {
            try
            {
                return _source.OpenConnection();
            }
            catch (NpgsqlException error) when (_sourceWithoutTls is not null && error.InnerException is AuthenticationException)
            {
                handshake = error;
            }
        }

        try
        {
            var connection = _sourceWithoutTls!.OpenConnection();
            _tlsHasFailed = true;
            return connection;
        }
        catch (NpgsqlException error)
        {
            // Where the server takes no login without TLS, the handshake is what needs mending.
            _tlsHasFailed = false;
            throw error.SqlState == PostgresErrorCodes.InvalidAuthorizationSpecification ? handshake ?? error : error;
        }
    }

    private StoreException UnreadableFile(Exception error) =>
        Failure(StoreFault.Broken, $"needs a certificate or key file that cannot be read: {error.GetBaseException().Message}", error);

    // Class 57 is a shutdown, a start-up or a cancellation; 25P03 ends a transaction that was idle for too long.
    private static bool Passes(PostgresException error) =>
        error.IsTransient || error.SqlState is ['5', '7', ..] or ['0', '8', ..] or "25P03";
}
