using System.Data.Common;
using System.Diagnostics;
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
    private readonly Lock _firstConnection = new();
    private volatile bool _hasConnected;
    private bool _isOnNetwork;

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
        // With a write-ahead log, NORMAL syncs only when the log moves into the file; a power cut loses whole commits at most.
        var journal = _isOnNetwork ? "" : "; PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL";
        OutsideTransaction($"PRAGMA auto_vacuum = FULL{journal}");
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

        lock (_firstConnection)
        {
            if (!_hasConnected)
            {
                PrepareFile();
                PrepareForFileSystem();
                _hasConnected = true;
            }
        }

        var connection = Open(SqliteOpenMode.ReadWrite);
        try
        {
            raw.sqlite3_busy_timeout(connection.Handle, WaitSeconds * 1000);

            // The file decides, because the machine that exports a folder sees the same file as a local one.
            var setup = new Transaction(connection, Sql);
            var sync = setup.Rows("PRAGMA journal_mode", row => row.GetString(0)) is ["wal"] ? "NORMAL" : "FULL";
            var limit = MostPages is { } pages ? $"; PRAGMA max_page_count = {pages}" : "";
            setup.Execute($"PRAGMA synchronous = {sync}; PRAGMA journal_size_limit = 8388608{limit}");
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
            raw.SQLITE_IOERR when sqlite.SqliteExtendedErrorCode is raw.SQLITE_IOERR_LOCK or raw.SQLITE_IOERR_RDLOCK =>
                Failure(StoreFault.Broken, "is on a file system that cannot lock it. Choose another with --store", error),
            raw.SQLITE_IOERR => Failure(StoreFault.Broken, "cannot be read or written: the disk is full or failing", error),
            raw.SQLITE_NOTADB => NotADatabase(error),
            raw.SQLITE_CORRUPT => Failure(StoreFault.Broken, "is damaged. Restore a copy of it, or choose another with --store", error),
            _ => Failure(StoreFault.Broken, $"cannot be used: {error.Message}", error),
        };

    private void OutsideTransaction(string sql) => Read(transaction => transaction.Execute($"COMMIT; {sql}; BEGIN"));

    private StoreException NotADatabase(Exception? cause) =>
        Failure(StoreFault.Broken, "is not a ClusterEma store, or its start is damaged. It was left as it is", cause);

    private SqliteConnection Open(SqliteOpenMode mode)
    {
        var connection = new SqliteConnection(new SqliteConnectionStringBuilder
        {
            DataSource = Location,
            Mode = mode,
            Pooling = false,
            DefaultTimeout = WaitSeconds,
        }.ConnectionString);
        connection.Open();
        return connection;
    }

    // Processes share a write-ahead log through mapped memory, which machines cannot. The rollback journal needs only locks.
    private void PrepareForFileSystem()
    {
        // Opening creates the file and follows its symbolic links, and does not touch the log yet.
        string file;
        using (var connection = Open(SqliteOpenMode.ReadWriteCreate))
        {
            file = connection.DataSource;
        }

        var mount = Mount.Of(file);
        if (mount.Sharing == FileSharing.Local)
        {
            return;
        }

        _isOnNetwork = true;
        MachineClaim.Check(this, file, mount);
        var started = Stopwatch.GetTimestamp();
        while (!TryUseRollbackJournal())
        {
            if (Stopwatch.GetElapsedTime(started).TotalSeconds > WaitSeconds)
            {
                throw Failure(
                    StoreFault.Unavailable,
                    $"is busy: another process has kept it locked for {WaitSeconds} s, or has it open with a write-ahead log, "
                    + $"which is unsafe on a network file system ({mount.Type}). Let that process end");
            }

            Thread.Sleep(Random.Shared.Next(10, 100));
        }
    }

    // In exclusive mode SQLite reads a log without mapped memory, and only while no other process has the file open.
    // It also keeps its locks while it waits, so two processes would wait for each other: each try has a connection of its own.
    private bool TryUseRollbackJournal()
    {
        using var connection = Open(SqliteOpenMode.ReadWrite);
        var code = raw.sqlite3_exec(connection.Handle, "PRAGMA locking_mode = EXCLUSIVE; SELECT count(*) FROM sqlite_schema");
        if (code == raw.SQLITE_BUSY)
        {
            return false;
        }

        SqliteException.ThrowExceptionForRC(code, connection.Handle);
        var transaction = new Transaction(connection, Sql);

        // This refuses another program's database before it is changed.
        HasTables(transaction);
        transaction.Execute("PRAGMA journal_mode = DELETE");
        return true;
    }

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
