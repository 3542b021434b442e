using System.Data.Common;
using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace ClusterEma.Storage.Databases;

internal sealed class SqliteDatabase(string path) : Database(path, Sql)
{
    private const int WaitSeconds = 20;
    private const int LargeWrite = 1 << 20;

    private static readonly Dialect Sql = new(
        BeginRead: "BEGIN",
        BeginWrite: "BEGIN IMMEDIATE",
        Now: "CAST(unixepoch('subsec') * 1000 AS INTEGER)",
        ForUpdate: "",
        Key: "INTEGER PRIMARY KEY",
        Bytes: "BLOB",
        Uncompressed: "");

    private readonly Stack<DbConnection> _idle = [];
    private volatile bool _hasConnected;

    /// <summary>A limit on the file's size, in pages of 4 kB.</summary>
    public long? MostPages { get; init; }

    public override bool HasTables(Transaction transaction)
    {
        var names = transaction.Rows("SELECT name FROM sqlite_schema", row => row.GetString(0));
        if (names.Count == 0 || names.Contains("ema_store"))
        {
            return names.Count > 0;
        }

        // Closing would otherwise move another program's log into its file.
        if (new FileInfo($"{Location}-wal") is { Exists: true, Length: > 0 })
        {
            raw.sqlite3_db_config(((SqliteConnection)transaction.Connection).Handle, raw.SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, out _);
        }

        throw Failure(StoreFault.Broken, "is another program's database, not a ClusterEma store. It was left as it is");
    }

    public override void ChangeTables(Action<Transaction> change)
    {
        // Both settings stay with the file, and neither can be made inside a transaction.
        OutsideTransaction("PRAGMA auto_vacuum = FULL; PRAGMA journal_mode = WAL");
        Write(change);
    }

    // The log of a write that filled the disk can only be given back if it holds no earlier commit, which would need room in the file.
    public override void Write(long bytes, Action<Transaction> work)
    {
        if (bytes < LargeWrite)
        {
            Write(work);
            return;
        }

        OutsideTransaction("PRAGMA wal_checkpoint(PASSIVE)");
        try
        {
            Write(work);
        }
        catch (StoreException error) when (error.InnerException is SqliteException { SqliteErrorCode: raw.SQLITE_FULL })
        {
            OutsideTransaction("PRAGMA wal_checkpoint(TRUNCATE)");
            throw;
        }
    }

    protected override DbConnection Connect()
    {
        lock (_idle)
        {
            if (_idle.TryPop(out var idle))
            {
                return idle;
            }
        }

        if (!_hasConnected)
        {
            PrepareFile();
        }

        var connection = new SqliteConnection(new SqliteConnectionStringBuilder
        {
            DataSource = Location,
            Mode = _hasConnected ? SqliteOpenMode.ReadWrite : SqliteOpenMode.ReadWriteCreate,
            Pooling = false,
            DefaultTimeout = WaitSeconds,
        }.ConnectionString);
        try
        {
            connection.Open();
            raw.sqlite3_busy_timeout(connection.Handle, WaitSeconds * 1000);

            // With a write-ahead log, NORMAL syncs only when the log moves into the file; a power cut loses whole commits at most.
            var limit = MostPages is { } pages ? $"; PRAGMA max_page_count = {pages}" : "";
            new Transaction(connection, Sql).Execute($"PRAGMA synchronous = NORMAL; PRAGMA journal_size_limit = 8388608{limit}");
            _hasConnected = true;
            return connection;
        }
        catch
        {
            connection.Dispose();
            throw;
        }
    }

    protected override void Recycle(DbConnection connection)
    {
        lock (_idle)
        {
            _idle.Push(connection);
        }

        if (IsClosed)
        {
            Close();
        }
    }

    protected override void Close()
    {
        lock (_idle)
        {
            while (_idle.TryPop(out var connection))
            {
                connection.Dispose();
            }
        }
    }

    protected override StoreException? Explain(Exception error) =>
        error is not SqliteException sqlite ? null : sqlite.SqliteErrorCode switch
        {
            raw.SQLITE_BUSY or raw.SQLITE_LOCKED or raw.SQLITE_PROTOCOL =>
                Failure(StoreFault.Unavailable, $"is busy: another process has kept it locked for {WaitSeconds} s", error),
            raw.SQLITE_FULL => Failure(StoreFault.Broken, "cannot be written: the disk is full. What was saved before is kept", error),
            raw.SQLITE_READONLY or raw.SQLITE_PERM =>
                Failure(StoreFault.Broken, "cannot be written: the file or its folder is read-only", error),
            raw.SQLITE_CANTOPEN =>
                Failure(StoreFault.Broken, "cannot be opened: the file or its folder is read-only, forbidden or gone", error),
            raw.SQLITE_IOERR => Failure(StoreFault.Broken, "cannot be read or written: the disk is full or failing", error),
            raw.SQLITE_NOTADB => NotADatabase(error),
            raw.SQLITE_CORRUPT => Failure(StoreFault.Broken, "is damaged. Restore a copy of it, or choose another with --store", error),
            _ => Failure(StoreFault.Broken, $"cannot be used: {error.Message}", error),
        };

    private void OutsideTransaction(string sql) => Read(transaction => transaction.Execute($"COMMIT; {sql}; BEGIN"));

    private StoreException NotADatabase(Exception? cause) =>
        Failure(StoreFault.Broken, "is not a ClusterEma store, or its start is damaged. It was left as it is", cause);

    // Only SQLite may open the file: closing any other handle on it would drop every lock that this process holds there.
    private void PrepareFile()
    {
        if (Directory.Exists(Location))
        {
            throw Failure(StoreFault.Broken, $"is a folder. Name a file, such as {Path.Combine(Location, "runs.db")}");
        }

        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Location)!);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw Failure(StoreFault.Broken, $"needs a folder that cannot be created: {error.Message}", error);
        }

        // SQLite takes a file of one byte for an empty one, and would overwrite it.
        if (new FileInfo(Location) is { Exists: true, Length: 1, LinkTarget: null })
        {
            throw NotADatabase(null);
        }
    }
}
