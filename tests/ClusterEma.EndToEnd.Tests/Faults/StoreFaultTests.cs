using ClusterEma.Storage;

namespace ClusterEma.EndToEnd.Tests.Faults;

[Collection(FaultSuite.Name)]
public sealed class StoreFaultTests : IDisposable
{
    private static readonly Search Long = Search.Chatty(300_000);

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [SkippableFact]
    public Task A_killed_local_run_names_damage_to_its_checkpoint_and_resumes_once_that_is_mended() => Long.SurvivesAsync(async search =>
    {
        FaultSuite.RequireSignals();
        using var run = new LocalRun(search, _scratch.PathOf($"{search.Evaluations}.db"));
        await run.CheckpointAsync();
        run.Process.Kill();
        await run.FailureAsync();
        var reached = run.AssertCheckpoint();
        Assert.Equal(RunState.Interrupted, run.Stored!.State);

        const string FirstIsland = "WHERE part = 101 AND piece = 0";
        var sound = (byte[])run.Execute($"SELECT bytes FROM ema_pieces {FirstIsland}")!;
        run.Execute($"UPDATE ema_pieces SET bytes = @value {FirstIsland}", (byte[])[.. sound[..^1], (byte)(sound[^1] ^ 1)]);
        AssertFailedWithBest(await run.ResumeAsync(), "damaged", reached);

        run.Execute($"UPDATE ema_pieces SET bytes = @value {FirstIsland}", sound);
        return await run.ResumeAsync();
    });

    [SkippableFact]
    [Trait("Category", FaultSuite.OnRequest)]
    public Task A_store_that_loses_a_table_stops_the_run_with_its_best_and_keeps_the_checkpoint() => Long.SurvivesAsync(async search =>
    {
        FaultSuite.RequireRequest();
        using var run = new LocalRun(search, _scratch.PathOf($"{search.Evaluations}.db"));
        await run.CheckpointAsync();

        run.Execute("ALTER TABLE ema_pieces RENAME TO mislaid");
        var failed = await run.FailureAsync();
        run.Execute("ALTER TABLE mislaid RENAME TO ema_pieces");

        AssertFailedWithBest(failed, "ema_pieces", run.AssertCheckpoint());
        return await run.ResumeAsync();
    });

    [SkippableFact]
    [Trait("Category", FaultSuite.OnRequest)]
    public Task A_full_disk_stops_the_run_with_its_best_and_keeps_the_checkpoint() => Long.SurvivesAsync(async search =>
    {
        FaultSuite.RequireRequest();
        var disk = Directory.CreateDirectory(_scratch.PathOf("disk")).FullName;

        // The mended disk has to hold the store of a longer try too, which takes tens of megabytes.
        Skip.IfNot(Processes.Succeeds("mount", "-t", "tmpfs", "-o", "size=256m", "tmpfs", disk), "needs the right to mount");
        try
        {
            using var run = new LocalRun(search, Path.Combine(disk, "runs.db"));
            await run.CheckpointAsync();

            var filler = Path.Combine(disk, "filler");
            Assert.False(Processes.Succeeds("dd", "if=/dev/zero", $"of={filler}", "bs=1M", "count=512", "status=none"));
            var failed = await run.FailureAsync();
            File.Delete(filler);

            AssertFailedWithBest(failed, "disk is full", run.AssertCheckpoint());
            return await run.ResumeAsync();
        }
        finally
        {
            Processes.Succeeds("umount", "--lazy", disk);
        }
    });

    private static void AssertFailedWithBest(Outcome failed, string cause, long checkpointed)
    {
        var result = failed.Says(1, cause, "ema resume").Json;
        Assert.True(double.IsFinite((double)result["best"]!["value"]!));
        Assert.InRange(checkpointed, 1, (long)result["evaluations"]!);
    }
}
