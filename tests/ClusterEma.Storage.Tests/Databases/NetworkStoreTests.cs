using System.Net;
using Microsoft.Data.Sqlite;
using SQLitePCL;
using static ClusterEma.Storage.Tests.Samples;

namespace ClusterEma.Storage.Tests.Databases;

/// <summary>A FUSE mount of a local folder, under the type of a network file system, stands in for one.</summary>
public sealed class NetworkStoreTests : IDisposable
{
    // Byte 18 of a SQLite file.
    private const byte RollbackJournal = 1;
    private const byte WriteAheadLog = 2;

    private readonly Scratch _exported = new();
    private readonly Scratch _mounted = new();

    private string Local => _exported.PathOf("runs.db");

    private string Remote => _mounted.PathOf("runs.db");

    public void Dispose()
    {
        if (OperatingSystem.IsLinux() && Processes.Find("bindfs") is not null)
        {
            Processes.Succeeds("umount", "--lazy", _mounted.Folder);
        }

        _mounted.Dispose();
        _exported.Dispose();
    }

    [SkippableFact]
    public void A_new_store_never_has_a_write_ahead_log_even_behind_a_link()
    {
        MountAs("glusterfs");
        using var links = new Scratch();
        using (var store = RunStore.Open(File.CreateSymbolicLink(links.PathOf("link.db"), Remote).FullName))
        {
            store.Save(store.Start("a"), Checkpoint(1, 2_000_000));
            Assert.Equal([Local], Directory.GetFiles(_exported.Folder));
        }

        using (var onTheServer = RunStore.Open(Local))
        {
            onTheServer.AssertHolds("a", Checkpoint(1, 2_000_000));
        }

        Assert.Equal(RollbackJournal, File.ReadAllBytes(Local)[18]);
    }

    [SkippableFact]
    public async Task A_store_that_a_crash_left_with_a_write_ahead_log_is_converted_whole_by_many_at_once()
    {
        using (var origin = new Scratch())
        using (var store = RunStore.Open(origin.PathOf("runs.db")))
        {
            store.Save(store.Start("a"), Checkpoint(1, 1000));
            File.Copy(origin.PathOf("runs.db"), Local);
            File.Copy(origin.PathOf("runs.db-wal"), $"{Local}-wal");
        }

        Assert.Equal(WriteAheadLog, File.ReadAllBytes(Local)[18]);
        MountAs("sshfs");
        await Together(6, i =>
        {
            using var store = RunStore.Open(Remote);
            store.AssertHolds("a", Checkpoint(1, 1000));
            store.Save(store.Start($"b{i}"), Checkpoint(i, 1000));
            return i;
        });
        Assert.Equal(RollbackJournal, File.ReadAllBytes(Local)[18]);
        Assert.Equal([Local, $"{Local}-machine"], Directory.GetFiles(_exported.Folder).Order());
        using var reopened = RunStore.Open(Remote);
        Assert.Equal(7, reopened.List(9).Count);
    }

    [SkippableFact]
    public async Task A_write_ahead_log_that_is_in_use_is_converted_only_after_its_user_has_gone()
    {
        RunStore.Open(Local).Dispose();
        MountAs("glusterfs");
        Task<RunStore> opening;
        using (var earlier = Execute(Remote, "SELECT * FROM ema_store"))
        {
            opening = Task.Run(() => RunStore.Open(Remote));
            await Task.WhenAny(opening, Task.Delay(500));
            Assert.False(opening.IsCompleted);
            new SqliteCommand("UPDATE ema_store SET address = 'kept'", earlier).ExecuteNonQuery();
        }

        (await opening).Dispose();
        Assert.Equal(RollbackJournal, File.ReadAllBytes(Local)[18]);
        using var later = Execute(Local, "SELECT 1");
        Assert.Equal("kept", new SqliteCommand("SELECT address FROM ema_store", later).ExecuteScalar());
    }

    [SkippableFact]
    public void Without_shared_locks_a_store_belongs_to_one_machine_until_it_is_handed_over()
    {
        MountAs("sshfs");
        RunStore.Open(Remote).Dispose();
        Assert.Equal(Dns.GetHostName(), File.ReadAllText($"{Remote}-machine").Trim());
        File.WriteAllText($"{Remote}-machine", "elsewhere\n");
        Fails(StoreFault.Broken, "belongs to the machine 'elsewhere'", () => RunStore.Open(Remote));
        File.Delete($"{Remote}-machine");
        using var store = RunStore.Open(Remote);
        Assert.True(store.Add("a"));
    }

    [SkippableFact]
    public void The_database_of_another_program_keeps_its_write_ahead_log()
    {
        using (var other = Execute(Local, "PRAGMA journal_mode = WAL; CREATE TABLE runs (x)"))
        {
            raw.sqlite3_db_config(other.Handle, raw.SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, out _);
        }

        var (file, log) = (File.ReadAllBytes(Local), File.ReadAllBytes($"{Local}-wal"));
        MountAs("glusterfs");
        Fails(StoreFault.Broken, "another program's database", () => RunStore.Open(Remote));
        Assert.Equal(file, File.ReadAllBytes(Local));
        Assert.Equal(log, File.ReadAllBytes($"{Local}-wal"));
    }

    private static SqliteConnection Execute(string path, string sql)
    {
        var connection = new SqliteConnection($"Data Source={path};Pooling=false");
        connection.Open();
        using var command = new SqliteCommand(sql, connection);
        command.ExecuteNonQuery();
        return connection;
    }

    private void MountAs(string type)
    {
        Repository.Require(OperatingSystem.IsLinux() && Processes.Find("bindfs") is not null, "needs Debian's package bindfs");
        Skip.IfNot(Processes.Succeeds("bindfs", "-o", $"subtype={type}", _exported.Folder, _mounted.Folder), "needs the right to mount");
    }
}
