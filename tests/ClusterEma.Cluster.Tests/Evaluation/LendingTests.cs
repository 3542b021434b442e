using System.Collections.Concurrent;
using Akka.Actor;
using Akka.TestKit.Xunit2;
using ClusterEma.Cluster.Coordination;
using ClusterEma.Cluster.Evaluation;
using ClusterEma.Cluster.Hosting;
using ClusterEma.Cluster.Islands;
using ClusterEma.Cluster.Placing;
using ClusterEma.Cluster.Protocol;
using ClusterEma.Model;
using ClusterEma.Runs;

namespace ClusterEma.Cluster.Tests.Evaluation;

/// <summary>One island on the first node, whose batches the other nodes may help with.</summary>
public sealed class LendingTests() : TestKit(ActorSettings.For(threads: 2))
{
    private static readonly RunOptions Options = new() { Algorithm = "ema", Seed = 2, Islands = 1, Evaluations = 120 };

    private readonly ConcurrentBag<object> _posted = [];
    private readonly ConcurrentBag<string> _log = [];
    private readonly List<EvaluationThreads> _evaluationThreads = [];
    private readonly WorkerRegistry _registry = new();

    [Fact]
    public async Task A_node_that_joins_helps_and_its_failures_come_back_with_their_text()
    {
        var (evaluated, helped) = (0, 0);
        var late = Node(() => Costly(() =>
        {
            Interlocked.Increment(ref helped);
            throw new ArithmeticException("The mesh folded.");
        }));
        var home = Node(() => Costly(() =>
        {
            _registry.Workers = ++evaluated == 10 ? [.. _registry.Workers, late] : _registry.Workers;
            Thread.Sleep(evaluated > 10 && Volatile.Read(ref helped) < 5 ? 200 : 0);
        }));

        var result = await RunAsync(Costly(), home);

        Assert.Equal("The mesh folded.", result.FirstFailure);
        Assert.InRange(result.FailedEvaluations, 1, helped);
    }

    [Fact]
    public async Task A_lent_point_without_a_value_comes_back_as_an_answer_and_not_as_a_crash()
    {
        var helped = 0;
        var helper = Node(() => Costly(() =>
        {
            Interlocked.Increment(ref helped);
            throw new NoValueException("No value.", "");
        }));

        await RunAsync(Costly(), Node(() => Costly(() => Thread.Sleep(Volatile.Read(ref helped) < 2 ? 200 : 0))), helper);

        var lent = _posted.OfType<LoanReturned>().First(returned => returned.Result is not null).Result!;
        var outputs = new Outputs(1, OutputLayout.ValueOnly);
        using var evaluators = new EvaluatorPool(Costly(), 1);
        new SpreadBatch(Points.Single([0]), outputs, evaluators, 1, () => { }).Complete(0, lent);
        Assert.IsType<NoValueException>(outputs.TakeError(0));
    }

    [Fact]
    public async Task A_slow_helper_keeps_its_point_and_one_that_cannot_load_the_problem_changes_nothing()
    {
        var (calls, slowCalls) = (0, 0);
        Problem Counted() => Costly(() => Interlocked.Increment(ref calls));
        var slow = Node(() => Costly(() => Thread.Sleep(Interlocked.Increment(ref slowCalls) == 1 ? 4000 : 0)));
        var unable = Node(() => throw new InputException("No such file."));

        var result = await RunAsync(Costly(), Node(Counted), slow, unable, Node(Counted));

        Assert.Equal((true, Options.Evaluations), (slowCalls > 0, calls + slowCalls));
        Assert.Equal(new PlainLoop(Noisy(() => { }), Options).Result().Fingerprint(), result.Fingerprint());
        Assert.Contains(_posted, message => message is LoanReturned { Result: not null });
        Assert.Single(_log, line => line.EndsWith($"{unable.Address} cannot help. No such file.", StringComparison.Ordinal));
    }

    [Fact]
    public async Task A_cheap_objective_sends_nothing_to_idle_nodes()
    {
        var cheap = Noisy(() => { });

        await RunAsync(cheap, Node(() => cheap), Node(() => cheap));

        Assert.Contains(_posted, message => message is EpochReport);
        Assert.DoesNotContain(_posted, message => message is Loan);
    }

    protected override void AfterAll()
    {
        _evaluationThreads.ForEach(evaluationThreads => evaluationThreads.Dispose());
        base.AfterAll();
    }

    private static Problem Costly(Action? first = null) => Noisy(() =>
    {
        first?.Invoke();
        Thread.Sleep(12);
    });

    private static Problem Noisy(Action first) => new("noisy", TestProblems.Sphere(3).Variables, () => new NoisyEvaluator(first));

    private Worker Node(Func<Problem> load)
    {
        var evaluationThreads = new EvaluationThreads(1);
        _evaluationThreads.Add(evaluationThreads);
        var node = Sys.ActorOf(Actors.Props(() =>
            new NodeActor(_ => (load(), Planner.Plan(load(), Options)), evaluationThreads, new NodeRecords(), Post)));
        return new Worker($"node-{_evaluationThreads.Count}", node, 1, AllowsCode: false);
    }

    private void Post(IActorRef recipient, object message)
    {
        _posted.Add(message);
        LocalEngine.Tell(recipient, message);
    }

    private async Task<RunResult> RunAsync(Problem problem, params Worker[] workers)
    {
        _registry.Workers = workers;
        var run = new ActiveRun("run", problem, Planner.Plan(problem, Options));
        Sys.ActorOf(Actors.Props(() => new Coordinator(new CoordinatorContext(_registry, Post) { Log = _log.Add }))).Tell(run);
        var ending = (await run.Outcome.Task.WaitAsync(TimeSpan.FromMinutes(2))).Ending;
        Assert.Null(ending.Error);
        return ending.Result;
    }

    private sealed class NoisyEvaluator(Action first) : PointEvaluator
    {
        protected override double Evaluate(ReadOnlySpan<double> x, Span<double> constraints, ulong noise)
        {
            first();
            return (x[0] * x[0]) + (noise % 1000);
        }
    }
}
