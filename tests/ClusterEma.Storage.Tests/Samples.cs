using System.Text;
using ClusterEma.Json;
using ClusterEma.Problems.Sources;
using ClusterEma.Runs;

namespace ClusterEma.Storage.Tests;

internal static class Samples
{
    private static readonly RunOptions Options = new() { Algorithm = "ema", Seed = 7, Islands = 2, Evaluations = 2000 };
    private static readonly ProblemSource Source = new("sphere", Dimension: 3, Shift: 5);
    private static readonly RunTracker RunTracker = new PlainLoop(Source.Load().Problem, Options).Run();

    public static RunDefinition Definition { get; } = new(Source, Planner.Plan(Source.Load().Problem, Options));

    public static History History => RunTracker.History;

    public static RunProgress Progress { get; } = RunTracker.Progress(1.5);

    public static RunResult Result(string id, StopReason? stop = null) => RunTracker.Result(id, stop, 0.25);

    public static string TextOf(RunResult result) => Encoding.UTF8.GetString(JsonOutput.ToBytes(result, ResultJson.Write));

    public static Checkpoint Checkpoint(int epoch, params int[] sizes)
    {
        var random = new Random(epoch);
        byte[] Bytes(int size)
        {
            var bytes = new byte[size];
            random.NextBytes(bytes);
            return bytes;
        }

        return new Checkpoint(epoch, epoch / 3.0, Bytes(100), Array.ConvertAll(sizes, Bytes));
    }

    public static bool Add(this RunStore store, string id, bool onCluster = false) =>
        store.Create(Definition, Result(id) with { Best = null, Evaluations = 0 }, onCluster);

    public static Claim Start(this RunStore store, string id, Owner? owner = null, bool onCluster = false)
    {
        Assert.True(store.Add(id, onCluster));
        return store.Claim(id, owner ?? Owner.New(), onCluster);
    }

    public static void Save(this RunStore store, Claim claim, Checkpoint checkpoint) =>
        store.Save(claim, checkpoint, Result(claim.RunId), History);

    public static void End(this RunStore store, Claim claim, RunState state, string? error = null) => store.End(
        claim,
        new Ending(state, Result(claim.RunId, state == RunState.Finished ? StopReason.Evaluations : StopReason.Cancelled), History, error));

    public static void AssertHolds(this RunStore store, string id, Checkpoint expected)
    {
        var actual = store.LoadCheckpoint(id)!;
        Assert.Equal((expected.Epoch, expected.Seconds, expected.Islands.Length), (actual.Epoch, actual.Seconds, actual.Islands.Length));
        Assert.Equal(expected.Tracker, actual.Tracker);
        Assert.All(expected.Islands.Zip(actual.Islands), pair => Assert.True(pair.First.AsSpan().SequenceEqual(pair.Second)));
    }

    public static StoreException Fails(StoreFault fault, string message, Action action)
    {
        var error = Assert.Throws<StoreException>(action);
        Assert.Contains(message, error.Message, StringComparison.Ordinal);
        Assert.Equal(fault, error.Fault);
        Assert.DoesNotContain(PostgresServer.Password, error.ToString(), StringComparison.Ordinal);
        return error;
    }

    /// <summary>Runs every job on a thread of its own, all at once.</summary>
    public static Task<T[]> Together<T>(int count, Func<int, T> job) => Task.WhenAll(Enumerable.Range(0, count).Select(i =>
        Task.Factory.StartNew(() => job(i), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default)));
}
