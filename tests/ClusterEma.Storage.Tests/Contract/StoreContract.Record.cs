using static ClusterEma.Storage.Tests.Samples;

namespace ClusterEma.Storage.Tests.Contract;

// The record of evaluations.
public abstract partial class StoreContract
{
    private static readonly RecordColumns Columns = new([new(["x[1]", "x[2]"], null), new(["kind"], ["'; --", "b"])], ["cap"], ["flow"]);

    [SkippableFact]
    public void Entries_come_back_whole_and_in_order_over_several_pages_and_go_with_their_run()
    {
        var (claim, random) = (Store.Start("a"), new Random(1));
        double[] Numbers(int count) => [.. Enumerable.Range(0, count).Select(_ => BitConverter.Int64BitsToDouble(random.NextInt64()))];
        var entries = Enumerable.Range(0, 60).Select(i => new RecordEntry(
            (ulong)random.NextInt64() << 1,
            i,
            i % 2 == 0,
            new(Numbers(3), Numbers(2), i % 3 == 0 ? [] : [Numbers(random.Next(30_000)), []], i % 5 == 0, i % 5 == 0 ? null : "ß\0", i),
            (ErrorKind)(i % 5),
            i % 5 > 1 ? "Exit code 3" : null)).ToArray();
        Assert.Null(Store.Record("a", 0).Columns);

        new RecordWriter(Store, isNew: true, retriesFailures: false).Add(claim, entries, () => Columns);
        Store.End(claim, RunState.Finished);

        Assert.Equal(entries.Select(entry => entry.ToBytes()), Store.Entries("a").Select(stored => stored.Entry!.ToBytes()));
        Assert.Equal(entries.Select(entry => entry.Evaluation.Failure), Store.Evaluations("a").Select(evaluation => evaluation.Failure));
        Assert.All(entries, entry => Assert.Equal(entry.ToBytes().Length, entry.Bytes));
        var page = Store.Record("a", 0);
        Assert.Equivalent(Columns, page.Columns, strict: true);
        Assert.InRange(page.Evaluations.Count, 1, 59);
        Assert.Equal(page.Evaluations.Count, Store.Record("a", page.Next!.Value).Evaluations[0].Seconds);
        Store.Delete("a");
        Assert.Equal(0, Count("ema_pieces"));
    }

    [SkippableFact]
    public void A_later_holder_adds_no_entry_twice_and_the_earlier_one_adds_none()
    {
        var (first, earlier) = (Store.Start("a"), new RecordWriter(Store, isNew: true, retriesFailures: false));
        earlier.Add(first, [Entry(0), Entry(1), Entry(0)], () => Columns);
        Store.Release(first);
        var second = Store.Claim("a", Owner.New(), onCluster: false);

        new RecordWriter(Store, isNew: false, retriesFailures: false).Add(second, [Entry(1), Entry(2)], () => Columns);

        Fails(StoreFault.Held, "taken over", () => earlier.Add(first, [Entry(3)], () => Columns));
        Assert.Equal([0, 1, 2], Serials());
    }

    [SkippableTheory]
    [InlineData(RunState.Cancelled, false, new long[] { 2, 3 }, new long[] { 0, 1, 2, 3 })]
    [InlineData(RunState.Cancelled, true, new long[] { 0, 2, 3 }, new long[] { 0, 1, 2, 3 })]
    [InlineData(RunState.Failed, false, new long[] { 2 }, new long[] { 0, 1, 2 })]
    internal void A_replay_has_what_followed_the_checkpoint_but_no_failure_that_is_worth_another_try(
        RunState ending, bool isGrid, long[] replayed, long[] kept)
    {
        var claim = Store.Start("a");
        RecordEntry[] entries = [Entry(0), Entry(1, ErrorKind.Killed), Entry(2), Entry(3, ErrorKind.Program), Entry(4, ErrorKind.Killed)];
        new RecordWriter(Store, isNew: true, retriesFailures: false).Add(claim, entries, () => Columns);
        Store.End(claim, ending);
        claim = Store.Claim("a", Owner.New(), onCluster: false);
        var writer = new RecordWriter(Store, isNew: false, claim.FollowsFailure);
        var request = new ReplayRequest(new Dictionary<ulong, long> { [7] = 2 }, isGrid);

        Assert.Equal(replayed, writer.Replay(claim, request).Select(entry => entry.Serial));
        Assert.Equal(kept, Serials());

        writer.Add(claim, [Entry(4, ErrorKind.NoValue)], () => Columns);
        Assert.Equal([.. replayed, 4], writer.Replay(claim, request).Select(entry => entry.Serial));
    }

    [SkippableFact]
    public void A_damaged_entry_is_counted_and_costs_only_itself()
    {
        var claim = Store.Start("a");
        var writer = new RecordWriter(Store, isNew: true, retriesFailures: false);
        writer.Add(claim, [Entry(0), Entry(1), Entry(2)], () => Columns);

        Sql("UPDATE ema_pieces SET checksum = 0 WHERE part = 4 AND piece = 1");

        Assert.Equal((2, 1), (Store.Record("a", 0).Evaluations.Count, Store.Record("a", 0).Damaged));
        Assert.Equal([0, 2], writer.Replay(claim, new(new Dictionary<ulong, long> { [7] = 0 }, false)).Select(entry => entry.Serial));
    }

    private static RecordEntry Entry(long serial, ErrorKind error = ErrorKind.None) =>
        new(7, serial, false, new([serial, 0, 1], [1, 0], [], IsFeasible: false, error == ErrorKind.None ? null : "No.", 1), error, null);

    private IEnumerable<long> Serials() => Store.Entries("a").Select(stored => stored.Entry!.Serial);
}
