using ClusterEma.Cluster.Coordination;
using ClusterEma.Cluster.Evaluation;
using ClusterEma.Cluster.Hosting;
using ClusterEma.Cluster.Placing;
using ClusterEma.Cluster.Service;
using ClusterEma.Model;
using ClusterEma.Problems.Sources;
using ClusterEma.Storage;

namespace ClusterEma.Cluster.Tests.Evaluation;

public sealed class RecorderTests
{
    private readonly List<RecordEntry> _sent = [];
    private readonly RecordOutbox _outbox = new();
    private readonly Problem _problem;
    private int _calls;

    public RecorderTests()
    {
        _problem = Problem.Minimize(Slow, Variable.Continuous("x", 0, 9));
        _outbox.SendTo(entries =>
        {
            _sent.AddRange(entries);
            _outbox.Confirm([.. entries.Select(entry => entry.Key)]);
        });
    }

    [Fact]
    public void A_replay_answers_only_the_same_point_at_the_same_place_and_counts_as_costly()
    {
        var recorder = new Recorder(_problem, [], _outbox);
        Evaluate(recorder, Point(2));
        recorder = new Recorder(_problem, [_sent[0] with { Evaluation = _sent[0].Evaluation with { Seconds = 3600 } }], _outbox);

        Assert.Equal((3600, 1), (Evaluate(recorder, Point(2)).Seconds, _calls));
        Assert.Equal(4, Evaluate(recorder, Point(2)).Outputs.Value(0));

        Points[] others = [Point(3), Point(2) with { Serial = 1 }, Point(2) with { NoiseSeed = 1 }, Point(2) with { IsRecheck = true }];
        Array.ForEach(others, point => Evaluate(recorder, point));
        Assert.Equal((5, 5), (_calls, _sent.DistinctBy(entry => entry.Key).Count()));
    }

    [Fact]
    public void A_failure_comes_back_with_its_reason()
    {
        Evaluate(new Recorder(_problem, [], _outbox), Point(9));

        var outputs = Evaluate(new Recorder(_problem, [.. _sent], _outbox), Point(9)).Outputs;

        Assert.Equal(("The mesh folded.", double.NaN, 1), (outputs.TakeError(0)?.Message, outputs.Value(0), _calls));
    }

    [Fact]
    public async Task A_full_record_takes_no_more_and_the_result_says_so()
    {
        using var scratch = new Scratch();
        using var store = RunStore.Open(scratch.PathOf("runs.db"));
        var shared = new CoordinatorContext(new WorkerRegistry(), LocalEngine.Tell);
        await using var engine = new LocalEngine(2, shared);
        var runs = new RunService(store, () => engine.Coordinator, shared.Registry, onCluster: false) { MostRecordBytes = 1000 };
        var options = new RunOptions { Evaluations = 40, Seed = 1 };

        runs.Submit(new Submission("a", new ProblemSource("sphere", Dimension: 1), options) { Loaded = new(_problem, options) });
        await runs.PollAsync("a", Timeout.InfiniteTimeSpan, default);

        var sizes = store.Entries("a").Select(stored => stored.Entry!.Bytes).ToArray();
        Assert.InRange(1000, sizes[..^1].Sum() + 1, sizes.Sum());
        Assert.Equal((RunState.Finished, 40), (runs.Show("a").State, runs.Show("a").Result.Evaluations));
        Assert.Contains(RecordWriter.FullWarning, runs.Show("a").Result.Warnings);
    }

    private static Points Point(double x) => Points.Single([x]);

    private double Slow(Candidate point)
    {
        Interlocked.Increment(ref _calls);
        Thread.Sleep(12);
        return point[0] < 9 ? point[0] * point[0] : throw new ArithmeticException("The mesh folded.");
    }

    private (double Seconds, Outputs Outputs) Evaluate(Recorder recorder, Points point)
    {
        using var evaluator = _problem.CreateBoxEvaluator();
        var outputs = new Outputs(1, _problem.Layout);
        return (recorder.Evaluate(evaluator, point, outputs), outputs);
    }
}
