using System.Diagnostics;
using ClusterEma.Problems.Sources;
using ClusterEma.Storage.Databases;
using ClusterEma.Storage.Tables;
using static ClusterEma.Storage.Tests.Samples;

namespace ClusterEma.Storage.Tests.Contract;

/// <summary>What both databases promise.</summary>
public abstract partial class StoreContract : IDisposable
{
    private string? _location;
    private RunStore? _store;

    private protected string Location => _location ??= NewLocation();

    private protected RunStore Store => _store ??= RunStore.Open(Location);

    public virtual void Dispose()
    {
        _store?.Dispose();
        GC.SuppressFinalize(this);
    }

    [SkippableFact]
    public void A_run_keeps_its_definition_progress_result_and_history()
    {
        Assert.True(Store.Add("a"));
        Assert.Equal((RunState.Interrupted, null), (Store.Find("a").State, Store.Find("a").Result.Best));
        Assert.InRange(Store.Find("a").Created, DateTimeOffset.UtcNow.AddMinutes(-5), DateTimeOffset.UtcNow.AddMinutes(5));
        Assert.Empty(Store.History("a").Improvements);
        Assert.Null(Store.LoadCheckpoint("a"));

        var claim = Store.Claim("a", Owner.New(), onCluster: false);
        Assert.False(Store.Renew(claim, Progress));
        Assert.False(Store.Renew(claim, null));
        Store.Save(claim, Checkpoint(1, 10));
        Assert.Equal(RunState.Running, Store.Find("a").State);
        Assert.Equivalent(Progress, Store.Find("a").Progress, strict: true);
        Assert.Equal(TextOf(Result("a")), TextOf(Store.Find("a").Result));

        Store.End(claim, RunState.Finished);
        using var other = RunStore.Open(Location);
        Assert.Equal((RunState.Finished, null), (other.Find("a").State, other.Find("a").Progress));
        Assert.Equal(TextOf(Result("a", StopReason.Evaluations)), TextOf(other.Find("a").Result));
        Assert.Equal(RunDefinitionJson.ToBytes(Definition), RunDefinitionJson.ToBytes(other.Definition("a")));
        Assert.Equal(History.Improvements, other.History("a").Improvements);
        Assert.Equal(History.Islands, other.History("a").Islands);
        Assert.Null(other.LoadCheckpoint("a"));
        Assert.Equal(3, Count("ema_pieces"));
        Fails(StoreFault.Held, "has finished", () => other.Claim("a", Owner.New(), onCluster: false));
    }

    [SkippableFact]
    public void Repeating_a_call_after_a_lost_reply_does_no_harm()
    {
        var first = Store.Start("a");
        Assert.False(Store.Create(Definition with { Source = new ProblemSource("other") }, Result("a"), onCluster: true));
        Assert.Equal(("sphere", false), (Store.Definition("a").Source.Name, Store.Find("a").OnCluster));
        var second = Store.Claim("a", first.Owner, onCluster: false);
        Store.Release(second);
        Store.Release(second);
        var third = Store.Reclaim("a", first.Owner);
        Store.End(third, RunState.Finished);
        Store.End(third, RunState.Finished);
        Assert.Equal((3, RunState.Finished), (third.Attempt, Store.Find("a").State));
    }

    [SkippableFact]
    public void A_checkpoint_of_any_size_replaces_the_last()
    {
        var claim = Store.Start("a");
        Checkpoint[] checkpoints =
        [
            Checkpoint(1, 0, 1, Pieces.Size, Pieces.Size + 1, 3 * Pieces.Size),
            Checkpoint(2, [.. Enumerable.Range(0, 150)]),
            Checkpoint(3, 5),
        ];
        foreach (var checkpoint in checkpoints)
        {
            Store.Save(claim, checkpoint);
            Store.AssertHolds("a", checkpoint);
        }

        Assert.Equal(5, Count("ema_pieces"));
    }

    [SkippableFact]
    public void An_earlier_attempt_cannot_write()
    {
        var old = Store.Start("a");
        Store.Save(old, Checkpoint(1, 10));
        Fails(StoreFault.Held, "running in another process", () => Store.Claim("a", Owner.New(), onCluster: false));
        Sql("UPDATE ema_runs SET lease = lease - 6001");
        Assert.Equal(RunState.Interrupted, Store.Find("a").State);
        Assert.Equal(2, Store.Claim("a", Owner.New(), onCluster: false).Attempt);
        Action[] writes =
        [
            () => Store.Renew(old, null), () => Store.Save(old, Checkpoint(2, 10)), () => Store.End(old, RunState.Finished),
            () => Store.Release(old), () => Store.Reclaim("a", old.Owner),
        ];
        Assert.All(writes, write => Fails(StoreFault.Held, "taken over", write));
        Store.AssertHolds("a", Checkpoint(1, 10));
    }

    [SkippableFact]
    public void A_late_write_does_not_revive_a_run_that_was_let_go()
    {
        var (released, ended) = (Store.Start("a"), Store.Start("b"));
        Store.Release(released);
        Store.End(ended, RunState.Finished);
        Fails(StoreFault.Held, "no longer held", () => Store.Renew(released, null));
        Fails(StoreFault.Held, "no longer held", () => Store.Save(ended, Checkpoint(1, 1)));
        Fails(StoreFault.Held, "has ended", () => Store.Reclaim("b", ended.Owner));
        Assert.Equal([RunState.Finished, RunState.Interrupted], Store.List(9).Select(run => run.State));
    }

    [SkippableFact]
    public void A_cancelled_or_failed_run_resumes_from_its_checkpoint_with_a_clean_slate()
    {
        foreach (var (id, state) in new[] { ("a", RunState.Cancelled), ("b", RunState.Failed) })
        {
            var claim = Store.Start(id);
            Store.Save(claim, Checkpoint(4, 10));
            Store.RequestCancel(id);
            Assert.True(Store.Renew(claim, null));
            Store.End(claim, state, "why");
            Store.RequestCancel(id);
            Assert.Equal((state, "why"), (Store.Find(id).State, Store.Find(id).Error));

            Assert.False(Store.Renew(Store.Claim(id, Owner.New(), onCluster: true), null));
            var run = Store.Find(id);
            Assert.Equal((RunState.Running, null, null, true), (run.State, run.Error, run.Result.Stop, run.OnCluster));
            Store.AssertHolds(id, Checkpoint(4, 10));
        }
    }

    [SkippableFact]
    public void A_request_to_cancel_outlives_the_holder()
    {
        var claim = Store.Start("a");
        Store.RequestCancel("a");
        Store.Release(claim);
        Assert.True(Store.Renew(Store.Claim("a", Owner.New(), onCluster: true), null));
    }

    [SkippableFact]
    public void A_run_that_nobody_holds_is_cancelled_at_once_and_a_holder_that_wakes_up_hears_of_it()
    {
        var claim = Store.Start("a");
        Sql("UPDATE ema_runs SET lease = lease - 6001");
        Store.RequestCancel("a");
        Assert.Equal((RunState.Cancelled, StopReason.Cancelled), (Store.Find("a").State, Store.Find("a").Result.Stop));
        Store.Save(claim, Checkpoint(1, 1));
        Assert.True(Store.Renew(claim, null));
        Assert.Equal((RunState.Cancelled, StopReason.Cancelled), (Store.Find("a").State, Store.Find("a").Result.Stop));
    }

    [SkippableFact]
    public void Lists_are_ordered_and_read_no_large_value()
    {
        Store.Add("z", onCluster: true);
        Store.Add("local");
        Store.Save(Store.Start("held", onCluster: true), Checkpoint(1, 1));
        Store.Release(Store.Start("b", onCluster: true));
        Store.End(Store.Start("ended", onCluster: true), RunState.Failed);
        Sql("DELETE FROM ema_pieces");
        Sql("UPDATE ema_runs SET lease = lease + 600000 WHERE id = 'held'");
        Assert.Equal(["z", "b"], Store.Orphans());
        Assert.Equal(["ended", "b", "held"], Store.List(3).Select(run => run.Id));
        Assert.Equal(Result("").Best!.Value, Store.List(1)[0].Result.Best!.Value);
        Assert.Empty(Store.List(1)[0].Result.Best!.Variables);
    }

    [SkippableFact]
    public void Deleting_leaves_nothing_and_an_old_claim_has_no_hold_on_a_new_run_of_that_id()
    {
        var claim = Store.Start("a");
        Store.Save(claim, Checkpoint(1, 10, 10));
        Fails(StoreFault.Held, "Cancel it first", () => Store.Delete("a"));
        Store.Release(claim);
        Store.Delete("a");
        Assert.Equal((0, 0), (Count("ema_runs"), Count("ema_pieces")));
        Assert.Equal(claim.Attempt, Store.Start("a").Attempt);
        Fails(StoreFault.Held, "taken over", () => Store.Renew(claim, null));
    }

    [SkippableFact]
    public void An_unknown_id_names_the_store_and_a_near_id()
    {
        Store.Add("k3f9x2ab");
        Fails(
            StoreFault.NotFound,
            $"no run 'k3f9x2ba' in the store {Store.Location}. Did you mean 'k3f9x2ab'?",
            () => Store.Find("k3f9x2ba"));
        Fails(StoreFault.NotFound, "Did you mean 'k3f9x2ab'?", () => Store.Delete("k3f"));
        Fails(StoreFault.NotFound, "no run", () => Store.RequestCancel("' OR 1=1 --\0\ud800"));
    }

    [SkippableFact]
    public void Any_text_can_be_stored()
    {
        const string Odd = "a\0b\ud800c'; --é😀";
        var result = Result("a") with { FirstFailure = Odd, Problem = Odd };
        Store.Create(Definition with { Source = new ProblemSource(Odd, Odd) }, result, onCluster: false);
        Store.End(Store.Claim("a", Owner.New(), onCluster: false), new Ending(RunState.Failed, result, History, Odd));
        Assert.Equal("a\0b\ufffdc'; --é😀", Store.Definition("a").Source.Text);
        Assert.Equal("a\0b\ufffdc'; --é😀", Store.Find("a").Result.FirstFailure);
        Assert.Equal("a\ufffdb\ufffdc'; --é😀", Store.Find("a").Error);
    }

    [SkippableFact]
    public void The_leadership_passes_on_when_it_is_resigned_or_lapses()
    {
        var (a, b) = (Owner.New(), Owner.New());
        Assert.Equal(new Leadership(true, "a"), Store.Lead(a, "a"));
        Store.Resign(b);
        Assert.Equal(new Leadership(false, "a"), Store.Lead(b, "b"));
        Assert.True(Store.Lead(a, "a").IsMine);
        Assert.Equal("a", Store.Leader());
        Store.Resign(a);
        Assert.Null(Store.Leader());
        Assert.True(Store.Lead(b, "b").IsMine);
        Sql("UPDATE ema_store SET lease = lease - 6001");
        Assert.True(Store.Lead(a, "a").IsMine);
    }

    [SkippableFact]
    public void What_a_dead_process_held_is_free_at_once()
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "needs /proc");
        using var process = Process.Start("sleep", "60");
        var owner = Owner.New() with { Process = ProcessIdentity.Of(process.Id) };
        Store.Start("a", owner, onCluster: true);
        Store.Lead(owner, "old");
        Sql("UPDATE ema_runs SET lease = lease + 600000; UPDATE ema_store SET lease = lease + 600000");
        Assert.Empty(Store.Orphans());
        process.Kill();
        process.WaitForExit();
        Assert.Equal(["a"], Store.Orphans());
        Assert.Equal(2, Store.Claim("a", Owner.New(), onCluster: true).Attempt);
        Assert.True(Store.Lead(Owner.New(), "new").IsMine);
    }

    [SkippableFact]
    public async Task Of_many_that_open_a_new_store_at_once_one_creates_one_claims_and_one_leads()
    {
        var location = Location;
        var stores = await Together(6, _ => RunStore.Open(location));
        Assert.Single(await Together(6, i => stores[i].Add("a")), created => created);
        Assert.Single(await Together(6, i => stores[i].Lead(Owner.New(), $"{i}")), leadership => leadership.IsMine);
        var errors = await Together(6, i => Record.Exception(() => stores[i].Claim("a", Owner.New(), onCluster: true)));
        Assert.Equal(5, errors.Count(error => error is StoreException { Fault: StoreFault.Held }));
        Assert.Single(errors, error => error is null);
        Array.ForEach(stores, store => store.Dispose());
    }

    [SkippableFact]
    public async Task A_reader_never_sees_half_a_checkpoint()
    {
        var claim = Store.Start("a");
        Store.Save(claim, Checkpoint(0, 9000, 9000));
        await Together(4, job =>
        {
            for (var epoch = 1; epoch <= 25; epoch++)
            {
                if (job < 2)
                {
                    Store.Save(claim, Checkpoint(epoch, 9000, 9000));
                }
                else
                {
                    var seen = Store.LoadCheckpoint("a")!;
                    Assert.Equal(Checkpoint((int)seen.Epoch, 9000, 9000).Islands[1], seen.Islands[1]);
                }
            }

            return job;
        });
    }

    [SkippableTheory]
    [InlineData("UPDATE ema_pieces SET bytes = substr(bytes, 2) WHERE part = 101 AND piece = 1")]
    [InlineData("DELETE FROM ema_pieces WHERE part = 101 AND piece = 1")]
    [InlineData("DELETE FROM ema_pieces WHERE part = 102")]
    [InlineData("DELETE FROM ema_pieces WHERE part = 100")]
    [InlineData("DELETE FROM ema_pieces WHERE part = 102 AND run = 1; UPDATE ema_pieces SET run = 1 WHERE part = 102")]
    public void A_damaged_checkpoint_is_refused_and_the_best_so_far_remains(string damage)
    {
        Store.Save(Store.Start("a"), Checkpoint(1, Pieces.Size + 9, 9));
        Store.Save(Store.Start("b"), Checkpoint(2, 9, 9));
        Sql(damage);
        Fails(StoreFault.Broken, "is damaged: the checkpoint of run 'a'", () => Store.LoadCheckpoint("a"));
        Assert.Equal(TextOf(Result("a")), TextOf(Store.Find("a").Result));
    }

    [SkippableFact]
    public void A_run_with_a_damaged_result_is_refused_and_can_be_deleted()
    {
        Store.End(Store.Start("a"), RunState.Finished);
        Sql("UPDATE ema_runs SET summary = replace(summary, '2000', '2001')");
        Fails(StoreFault.Broken, "the result of run 'a' does not match its checksum", () => Store.Find("a"));
        Store.Delete("a");
        Assert.Empty(Store.List(9));
    }

    [SkippableFact]
    public void A_later_format_is_refused()
    {
        Store.Save(Store.Start("a"), Checkpoint(1, 1));
        Sql("UPDATE ema_runs SET checkpoint_format = 98; UPDATE ema_store SET format = 99");
        Fails(StoreFault.Broken, "checkpoint of format 98", () => Store.LoadCheckpoint("a"));
        Fails(StoreFault.Broken, "has format 99", () => RunStore.Open(Location));
        Assert.Equal(1, Count("ema_store WHERE format = 99"));
    }

    [SkippableFact]
    public void A_closed_store_is_unavailable()
    {
        Store.Dispose();
        Fails(StoreFault.Unavailable, "is closed", () => Store.List(1));
    }

    [SkippableFact]
    public void A_store_of_format_1_opens_and_its_runs_go_on()
    {
        using var store = RunStore.Open(LoadFixture(FormatFixture.PathOf(1)));
        FormatFixture.Check(store);
    }

    private protected abstract string NewLocation();

    /// <summary>The location of a new store that holds the fixture.</summary>
    private protected abstract string LoadFixture(string stem);

    private protected void Sql(string sql)
    {
        using var database = StoreLocation.Resolve(Location);
        database.Write(transaction => transaction.Execute(sql));
    }

    private long? Count(string rows)
    {
        using var database = StoreLocation.Resolve(Location);
        return database.Read(transaction => transaction.Number($"SELECT count(*) FROM {rows}"));
    }
}
