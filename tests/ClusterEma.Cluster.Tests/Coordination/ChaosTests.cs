using Akka.Actor;
using Akka.TestKit.Xunit2;
using ClusterEma.Cluster.Coordination;
using ClusterEma.Cluster.Evaluation;
using ClusterEma.Cluster.Hosting;
using ClusterEma.Cluster.Placing;
using ClusterEma.Cluster.Protocol;
using ClusterEma.Cluster.Service;
using ClusterEma.Model;
using ClusterEma.Problems.Sources;
using ClusterEma.Storage;

namespace ClusterEma.Cluster.Tests.Coordination;

/// <summary>Real actors and a real store, with a post that drops, doubles and delays messages, kills islands and retires nodes.</summary>
public sealed class ChaosTests() : TestKit(ActorSettings.For(threads: 2))
{
    private const int Schedules = 300;

    private static readonly ProblemSource Source = new("quartic", Dimension: 6, Shift: 1);
    private static readonly TimeSpan Moment = TimeSpan.FromMilliseconds(10);

    private int _faults;
    private int _recoveries;
    private int _moves;
    private int _loansAnswered;

    [Fact]
    public async Task Every_schedule_of_faults_ends_in_the_result_and_the_history_of_the_undisturbed_run()
    {
        using var scratch = new Scratch();
        using var store = RunStore.Open(scratch.PathOf("runs.db"));
        using var evaluationThreads = new EvaluationThreads(2);
        await Parallel.ForAsync(0, Schedules, new ParallelOptions { MaxDegreeOfParallelism = 20 }, async (schedule, cancellation) =>
        {
            var options = new RunOptions
            {
                Algorithm = schedule % 2 == 0 ? "ema" : null,
                Seed = 4,
                Islands = 4,
                Evaluations = 3001,
                MigrationInterval = 130,
                Topology = (Topology)(schedule % 5),
                Parallel = schedule % 7 == 0 ? 24 : null,

                // Models would take most of the time, and a probe that notices the noise leaves one search. The next test has both.
                Parameters = schedule % 2 == 0
                    ? []
                    : new Dictionary<string, double> { ["surrogate"] = 0, ["survey"] = schedule % 3 == 0 ? 1 : 0 },
            };
            var submission = new Submission($"{schedule}", Source, options);
            await CheckAsync(store, [evaluationThreads, evaluationThreads, evaluationThreads], schedule, submission, cancellation);
        });

        Assert.True(
            _faults > 10 * Schedules && _recoveries > Schedules / 3 && _moves > Schedules / 10, $"{_faults}, {_recoveries}, {_moves}");
    }

    [Fact]
    public async Task Every_schedule_of_faults_with_costly_points_lent_to_other_nodes_ends_as_the_undisturbed_run_does()
    {
        const int CostlySchedules = 16;
        using var scratch = new Scratch();
        using var store = RunStore.Open(scratch.PathOf("runs.db"));
        var costly = Source.Load() with { Problem = Source.Load().Problem.Through(evaluator => new Slowed(evaluator)) };
        await Parallel.ForAsync(0, CostlySchedules, new ParallelOptions { MaxDegreeOfParallelism = 20 }, async (schedule, cancellation) =>
        {
            using EvaluationThreads one = new(1), two = new(2), three = new(3);
            var options = new RunOptions
            {
                Algorithm = schedule % 2 == 0 ? "ema" : null,
                Seed = 4,
                Islands = 1 + (schedule / 2 % 2),
                Evaluations = 301,
                MigrationInterval = 35,
                Parallel = schedule / 4 % 2 == 0 ? null : 12,
            };
            var submission = new Submission($"{schedule}", Source, options) { Loaded = costly };
            await CheckAsync(store, [one, two, three], schedule, submission, cancellation);
        });

        Assert.All(Enumerable.Range(0, CostlySchedules), schedule => Assert.Equal(301, store.Evaluations($"{schedule}").Count()));
        Assert.True(_loansAnswered > 10 * CostlySchedules, $"{_loansAnswered}");
    }

    private async Task CheckAsync(
        RunStore store, EvaluationThreads[] nodes, int schedule, Submission submission, CancellationToken cancellation)
    {
        var expected = new PlainLoop(Source.Load().Problem, submission.Options).Run();
        var run = await RunAsync(store, nodes, schedule, submission, cancellation).WaitAsync(TimeSpan.FromMinutes(3), cancellation);
        Assert.Equal(
            (schedule, null, expected.Result("", expected.Stop, 0).Fingerprint()), (schedule, run.Error, run.Result.Fingerprint()));
        Assert.Equal(expected.History.Improvements, store.History(run.Id).Improvements);
    }

    private async Task<StoredRun> RunAsync(
        RunStore store, EvaluationThreads[] nodes, int schedule, Submission submission, CancellationToken cancellation)
    {
        var (random, registry, workers) = (new Random(schedule), new WorkerRegistry(), new List<Worker>());
        void Disturb(IActorRef recipient, object message)
        {
            lock (random)
            {
                var fate = random.NextDouble();
                Interlocked.Add(ref _faults, fate < 0.3 ? 1 : 0);
                Interlocked.Add(ref _loansAnswered, message is LoanReturned { Result: not null } ? 1 : 0);
                if ((fate < 0.02 && message is BeginEpoch or TakeSnapshot) || (fate < 0.003 && message is Loan))
                {
                    Sys.Stop(recipient);
                }
                else if (fate > 0.995)
                {
                    registry.Workers = [.. workers.OrderBy(_ => random.Next()).Take(2)];
                }

                // A tenth is dropped, a tenth is late, and a tenth comes both at once and late.
                if (fate is >= 0.1 and < 0.3)
                {
                    Sys.Scheduler.ScheduleTellOnce(Moment * random.Next(1, 8), recipient, message, ActorRefs.NoSender);
                }

                if (fate >= 0.2)
                {
                    recipient.Tell(message, ActorRefs.NoSender);
                }
            }
        }

        var shared = new CoordinatorContext(registry, Disturb)
        {
            Tick = Moment,
            RepeatAfter = 2 * Moment,
            CheckpointEvery = schedule % 3 * 5 * Moment,
            CheckpointSpacing = 0,
            Log = line =>
            {
                Interlocked.Add(ref _recoveries, line.Contains("was lost", StringComparison.Ordinal) ? 1 : 0);
                Interlocked.Add(ref _moves, line.Contains("is leaving", StringComparison.Ordinal) ? 1 : 0);
            },
        };
        workers.AddRange(nodes.Select((node, i) =>
            new Worker($"node-{i}", Sys.ActorOf(LocalEngine.NodeFor(shared, node, new NodeRecords())), node.Count, false)));
        registry.Workers = [.. workers];
        var coordinator = Sys.ActorOf(Actors.Props(() => new Coordinator(shared)));
        var runs = new RunService(store, () => coordinator, registry, onCluster: false);
        var id = (await Blocking.Run(() => runs.Submit(submission))).Id;
        await runs.PollAsync(id, Timeout.InfiniteTimeSpan, cancellation);
        return await Blocking.Run(() => runs.Show(id));
    }

    private sealed class Slowed(Evaluator evaluator) : Evaluator
    {
        public override void Evaluate(in Points points, in Outputs outputs)
        {
            Thread.Sleep(11 * points.Count);
            evaluator.Evaluate(points, outputs);
        }
    }
}
