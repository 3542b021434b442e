using ClusterEma.Storage.Databases;
using Microsoft.Data.Sqlite;
using static ClusterEma.Storage.Tests.Samples;

namespace ClusterEma.Storage.Tests.Contract;

public sealed class SqliteStoreTests : StoreContract
{
    private readonly Scratch _scratch = new();

    public override void Dispose()
    {
        base.Dispose();
        _scratch.Dispose();
    }

    [Fact]
    public void The_file_stays_near_the_size_of_one_checkpoint_and_shrinks_when_the_run_finishes()
    {
        var claim = Store.Start("a");
        for (var epoch = 0; epoch < 20; epoch++)
        {
            Store.Save(claim, Checkpoint(epoch, 2_000_000));
        }

        Assert.InRange(new FileInfo(Location).Length, 2_000_000, 2_500_000);
        Assert.InRange(new FileInfo($"{Location}-wal").Length, 0, 9_000_000);
        Store.End(claim, RunState.Finished);
        Store.Dispose();
        Assert.InRange(new FileInfo(Assert.Single(Directory.GetFiles(Path.GetDirectoryName(Location)!))).Length, 1, 100_000);
    }

    [Fact]
    public void A_file_at_its_size_limit_keeps_the_earlier_checkpoint()
    {
        using var store = RunStore.In(new SqliteDatabase(Location) { MostPages = 200 });
        Overfill(store);
    }

    [SkippableFact]
    public void A_full_or_read_only_disk_keeps_the_earlier_checkpoint()
    {
        var disk = Directory.CreateDirectory(_scratch.PathOf("disk")).FullName;
        Skip.IfNot(
            OperatingSystem.IsLinux() && Processes.Succeeds("mount", "-t", "tmpfs", "-o", "size=1m", "tmpfs", disk),
            "needs the right to mount");
        try
        {
            var path = Path.Combine(disk, "runs.db");
            using (var store = RunStore.Open(path))
            {
                Overfill(store);
                Assert.InRange(new DriveInfo(disk).AvailableFreeSpace, 500_000, 1_000_000);
            }

            File.WriteAllBytes(Path.Combine(disk, "filler"), new byte[new DriveInfo(disk).AvailableFreeSpace]);
            Fails(StoreFault.Broken, "disk is full", () => AddTo(path));
            File.Delete(Path.Combine(disk, "filler"));
            Assert.True(Processes.Succeeds("mount", "-o", "remount,ro", disk));
            Fails(StoreFault.Broken, "read-only", () => AddTo(path));
            Assert.True(Processes.Succeeds("mount", "-o", "remount,rw", disk));
            using var reopened = RunStore.Open(path);
            reopened.AssertHolds("a", Checkpoint(1, 100_000));
        }
        finally
        {
            Processes.Succeeds("umount", disk);
        }
    }

    [Theory]
    [InlineData("\n")]
    [InlineData("minimize = 'x'\n")]
    [InlineData("SQLite format 3\0 and then something else")]
    public void A_file_that_is_no_database_is_left_as_it_is(string text)
    {
        var path = _scratch.Write("problem.toml", text);
        Fails(StoreFault.Broken, "is not a ClusterEma store", () => RunStore.Open(path));
        Assert.Equal(text, File.ReadAllText(path));
        Assert.Single(Directory.GetFiles(_scratch.Folder));
    }

    [Theory]
    [InlineData("DELETE", false)]
    [InlineData("WAL", false)]
    [InlineData("WAL", true)]
    public void The_database_of_another_program_is_left_as_it_is(string journal, bool crashed)
    {
        var path = _scratch.PathOf("other.db");
        using (var connection = new SqliteConnection($"Data Source={path};Pooling=false"))
        {
            connection.Open();
            using var command = new SqliteCommand($"PRAGMA journal_mode = {journal}; CREATE TABLE runs (x)", connection);
            command.ExecuteNonQuery();
            SQLitePCL.raw.sqlite3_db_config(connection.Handle, SQLitePCL.raw.SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, crashed ? 1 : 0, out _);
        }

        var (bytes, files) = (File.ReadAllBytes(path), Directory.GetFiles(_scratch.Folder).Order());
        Fails(StoreFault.Broken, "another program's database", () => RunStore.Open(path));
        Assert.Equal(bytes, File.ReadAllBytes(path));
        Assert.Equal(files, Directory.GetFiles(_scratch.Folder).Order());
    }

    [Fact]
    public void A_path_that_cannot_be_a_file_is_explained()
    {
        Fails(StoreFault.Broken, "is a folder", () => RunStore.Open(_scratch.Folder));
        Fails(StoreFault.Broken, "folder that cannot be created", () => RunStore.Open(Path.Combine(_scratch.Write("file", ""), "runs.db")));
        Fails(StoreFault.Broken, "must be a file's path", () => RunStore.Open(""));
    }

    [Fact]
    public void Damage_anywhere_in_the_file_gives_an_error_or_the_right_run()
    {
        var checkpoint = Checkpoint(1, 9000, 9000);
        Store.Save(Store.Start("a"), checkpoint);
        Store.Dispose();
        var (sound, random, refused) = (File.ReadAllBytes(Location), new Random(1), 0);
        for (var trial = 0; trial < 300; trial++)
        {
            var at = random.Next(1, sound.Length - 16);
            var bytes = trial % 10 == 0 ? sound[..at] : [.. sound];
            random.NextBytes(bytes.AsSpan(trial % 10 == 0 ? 0 : at, trial % 10 == 0 ? 0 : 16));
            var path = _scratch.PathOf($"{trial}.db");
            File.WriteAllBytes(path, bytes);
            try
            {
                using var store = RunStore.Open(path);
                Assert.Equal(TextOf(Result("a")), TextOf(store.Find("a").Result));
                Assert.Equal(RunDefinitionJson.ToBytes(Definition), RunDefinitionJson.ToBytes(store.Definition("a")));
                Assert.Equal(History.Improvements, store.History("a").Improvements);
                store.AssertHolds("a", checkpoint);
            }
            catch (StoreException error) when (error.Fault is StoreFault.Broken or StoreFault.NotFound)
            {
                refused++;
            }
        }

        Assert.InRange(refused, 100, 299);
    }

    private protected override string NewLocation() => _scratch.PathOf("new folder/it's; a=b?/runs.db");

    private protected override string LoadFixture(string stem)
    {
        File.Copy($"{stem}.db", _scratch.PathOf("fixture.db"));
        return _scratch.PathOf("fixture.db");
    }

    private static void Overfill(RunStore store)
    {
        var claim = store.Start("a");
        store.Save(claim, Checkpoint(1, 100_000));
        Fails(StoreFault.Broken, "disk is full", () => store.Save(claim, Checkpoint(2, 5_000_000)));
        store.End(claim, RunState.Failed, "full");
        store.AssertHolds("a", Checkpoint(1, 100_000));
        Assert.NotNull(store.Find("a").Result.Best);
    }

    private static void AddTo(string path)
    {
        using var store = RunStore.Open(path);
        store.Add("b");
    }
}
