using Akka.Actor;
using Akka.TestKit;
using Akka.TestKit.Xunit2;
using ClusterEma.Cluster.Evaluation;
using ClusterEma.Cluster.Hosting;
using ClusterEma.Cluster.Islands;
using ClusterEma.Cluster.Protocol;
using ClusterEma.Model;
using ClusterEma.Runs;

namespace ClusterEma.Cluster.Tests.Islands;

public sealed class IslandActorTests : TestKit
{
    private static readonly Attempt Current = new("run", 2);

    private readonly IActorRef _island;
    private readonly TestProbe _neighbour;
    private readonly EvaluatorPool _evaluators;

    public IslandActorTests()
        : base("akka.test.single-expect-default = 30s")
    {
        var problem = TestProblems.Sphere(2);
        var plan = Planner.Plan(problem, new RunOptions { Algorithm = "ema", Seed = 1, Islands = 3 });
        _evaluators = new EvaluatorPool(problem, 1);
        var shared = new HostContext(Current, TestActor, LocalEngine.Tell, _evaluators, new EvaluationThreads(1), TimeSpan.FromHours(1));
        _island = Sys.ActorOf(Actors.Props(() => new IslandActor(shared, 0, () => plan.CreateIsland(problem, 0), plan.WindowScale)));
        _neighbour = CreateTestProbe();
        _island.Tell(new PlaceIsland(Current, 0, null));
        _island.Tell(new BeginEpoch(Current, 0, 100, [], []));
        Finished();
    }

    private BeginEpoch Second => new(Current, 1, 70, [new(1, _neighbour), new(2, _neighbour)], [_neighbour]);

    [Fact]
    public void Emigrants_go_straight_to_the_neighbour_and_are_sent_again_on_request()
    {
        _island.Tell(Second);
        var sent = _neighbour.ExpectMsg<Migrants>();
        Assert.Equal((Current, 1, 0, 2), (sent.Attempt, sent.Epoch, sent.Source, sent.Members.Length));
        _island.Tell(new ResendMigrants(Current, 1, _neighbour));
        Assert.Same(sent, _neighbour.ExpectMsg<Migrants>());
    }

    [Fact]
    public void An_epoch_waits_for_every_source_and_ignores_stale_and_doubled_migrants()
    {
        _island.Tell(From(2, Current, epoch: 1, cost: -2));
        _island.Tell(Second);
        _island.Tell(From(2, Current, epoch: 1, cost: -7));
        _island.Tell(From(1, Current, epoch: 0, cost: -8));
        _island.Tell(From(1, Current with { Number = 1 }, epoch: 1, cost: -9));
        _island.Tell(Second);
        _neighbour.ExpectMsg<Migrants>();
        _neighbour.ExpectMsg<ResendMigrants>();
        _island.Tell(From(1, Current, epoch: 1, cost: -1));

        var report = Finished();
        Assert.Equal((1, 70, -2), (report.Epoch, report.Report.Evaluations, report.Report.Best.Cost));
    }

    [Fact]
    public void A_repeated_order_gets_the_same_report_and_no_further_evaluations()
    {
        _island.Tell(new BeginEpoch(Current, 0, 100, [], []));
        var report = Finished();
        Assert.Equal((0, 100), (report.Epoch, report.Report.Evaluations));
    }

    [Fact]
    public void An_island_halts_inside_an_epoch()
    {
        _island.Tell(new BeginEpoch(Current, 1, long.MaxValue / 2, [], []));
        _island.Tell(new Halt(Current));
        Assert.Equal(1, FishForMessage<EpochReport>(report => report.Stage == EpochStage.Halted).Epoch);
    }

    [Fact]
    public void An_island_whose_evaluators_are_taken_away_reports_neither_a_result_nor_a_failure()
    {
        _evaluators.Dispose();
        _island.Tell(new BeginEpoch(Current, 1, 100, [], []));
        ExpectNoMsg(TimeSpan.FromMilliseconds(500));
    }

    private static Migrants From(int source, Attempt attempt, long epoch, double cost) =>
        new(attempt, epoch, source, [new Evaluated([cost, cost], [cost], new Fitness(cost, 0))]);

    private EpochReport Finished() => FishForMessage<EpochReport>(report => report.Stage == EpochStage.Finished);
}
