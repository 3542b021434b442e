using ClusterEma.Registry;

namespace ClusterEma.Core.Tests.Stepping;

public sealed class AskTellTests
{
    private static readonly RunOptions Options = new() { Algorithm = "de", Seed = 5, Islands = 2, Evaluations = 500 };
    private static readonly Problem Bowl = Problem.Minimize(Depth, Variable.Continuous("x", -5, 5).Repeat(2));

    public static TheoryData<string> Algorithms => [.. AlgorithmRegistry.All.Select(algorithm => algorithm.Name), "climber,auto"];

    [Theory]
    [MemberData(nameof(Algorithms))]
    public void Restored_around_every_step_it_gives_the_result_of_a_plain_loop(string algorithm)
    {
        static Response Respond(Candidate p) => p["n"] == 3 ? Response.Failed(new IOException("three")) : new(-Depth(p)) { ["g"] = p[0] };
        var problem = Problem
            .Maximize(Respond, Variable.Continuous("x", -5, 5).Repeat(2), Variable.Integer("n", 0, 9), Variable.Log("k", 0.01, 9))
            .SubjectTo("g", Limit.AtMost(0.5))
            .SubjectTo("sum", p => p[1] + p["k"], Limit.AtLeast(3));
        var options = Options.WithAlgorithm("climber", context => new Climber(context)) with
        {
            Algorithm = algorithm,
            Islands = 3,
            Evaluations = 901,
            MigrationInterval = 70,

            // Any rule will do that gives some algorithms a starting point and others none.
            StartingPoints = algorithm.Length % 2 == 0 ? [[0, 0, 1, 3.3]] : [],
        };
        var run = new AskTell(problem, options);
        while (!run.IsDone)
        {
            var points = run.Ask();
            run = AskTell.Restore(run.Save(), problem, options);
            run.Tell(points.Select(Respond));
            run = AskTell.Restore(run.Save(), problem, options);
        }

        var expected = new PlainLoop(problem, options).Result();
        Assert.Equal((expected.Fingerprint(), expected.FirstFailure), (run.Result.Fingerprint(), run.Result.FirstFailure));
    }

    [Fact]
    public void Islands_that_trade_parts_of_many_variables_are_restored_inside_an_epoch()
    {
        var problem = Problem.Minimize(Depth, Variable.Continuous("x", -5, 5).Repeat(200));
        var options = Options with { Algorithm = "auto", Evaluations = 2500, MigrationInterval = 37 };
        var run = new AskTell(problem, options);
        while (!run.IsDone)
        {
            run.Tell(run.Ask().Select(Depth));
            run = AskTell.Restore(run.Save(), problem, options);
        }

        Assert.Equal(new PlainLoop(problem, options).Result().Fingerprint(), run.Result.Fingerprint());
    }

    [Fact]
    public void A_state_of_version_1_goes_on_to_the_same_result()
    {
        var state = File.ReadAllBytes(Repository.PathOf("tests/ClusterEma.Core.Tests/Fixtures/ask-tell-1.bin"));
        var run = AskTell.Restore(state, Bowl, Options with { Seed = null });
        Assert.InRange(run.Result.Evaluations, 1, 499);
        while (!run.IsDone)
        {
            run.Tell(run.Ask().Select(Depth));
        }

        Assert.Equal(new PlainLoop(Bowl, Options).Result().Fingerprint(), run.Result.Fingerprint());
    }

    [Fact]
    public void A_state_of_version_1_from_inside_an_epoch_of_auto_goes_on_to_the_optimum()
    {
        var path = Repository.PathOf("tests/ClusterEma.Core.Tests/Fixtures/ask-tell-1-auto.bin");
        var problem = Problem.Maximize(p => p[0] * p[1], Variable.Continuous("x", 0, 5).Repeat(2))
            .SubjectTo("sum", p => p[0] + p[1], Limit.EqualTo(4));
        var options = Options with { Algorithm = "auto", Evaluations = 2000, StartingPoints = [[1, 3]] };
        static void Drive(AskTell run, long evaluations)
        {
            while (!run.IsDone && run.Result.Evaluations < evaluations)
            {
                run.Tell(run.Ask().Select(p => p[0] * p[1]));
            }
        }

        var restored = AskTell.Restore(File.ReadAllBytes(path), problem, options);
        Assert.InRange(restored.Result.Evaluations, 300, 500);
        Drive(restored, long.MaxValue);
        Assert.Equal((2000, true), (restored.Result.Evaluations, restored.Result.Best!.IsFeasible));
        Assert.Equal(4, restored.Result.Best.Value, 1e-5);
    }

    [Fact]
    public void Misuse_is_refused_and_changes_nothing()
    {
        var problem = Bowl.SubjectTo("stress", Limit.AtMost(1));
        var run = new AskTell(problem, Options with { Evaluations = 4 });
        Assert.Contains("Call Ask", Assert.Throws<InvalidOperationException>(() => run.Tell([1.0])).Message, StringComparison.Ordinal);
        var points = run.Ask();
        Assert.Equal("Tell got 1 values, but 4 points are waiting.", Refusal(() => run.Tell([1.0])));
        Assert.Equal(
            "Point 1 of 4: The response has no output 'stress'. Did you mean 'stres'?",
            Refusal(() => run.Tell(points.Select(_ => new Response(1) { ["stres"] = 0 }))));
        Assert.Equal(points.SelectMany(p => p), run.Ask().SelectMany(p => p));
        Assert.Equal((0, null, null), (run.Result.Evaluations, run.Result.Stop, run.Result.Best));

        var crash = new IOException("crash");
        run.Tell([new Response(double.NaN), Response.Failed(crash), new(2) { ["stress"] = 0 }, new(1) { ["stress"] = 2 }]);
        Assert.Equal((2, crash, 2), (run.Result.FailedEvaluations, run.Result.FirstException, run.Result.Best!.Value));
        Assert.Throws<InvalidOperationException>(run.Ask);
        var timed = new RunOptions { Time = TimeSpan.FromSeconds(1) };
        Assert.Contains("no clock", Refusal(() => _ = new AskTell(Bowl, timed)), StringComparison.Ordinal);
        Assert.All([new RunOptions { Async = true }, new RunOptions { Parallel = RunOptions.AllThreads }], options =>
            Assert.Contains("Set Parallel", Refusal(() => _ = new AskTell(Bowl, options)), StringComparison.Ordinal));
    }

    [Fact]
    public void A_state_is_refused_where_it_is_damaged_or_belongs_to_another_run()
    {
        var state = new AskTell(Bowl, Options).Save();
        var random = new Random(1);
        for (var trial = 0; trial < 200; trial++)
        {
            byte[] damaged = [.. state];
            damaged[trial < 100 ? trial : random.Next(state.Length)] ^= (byte)random.Next(1, 256);
            Refusal(() => AskTell.Restore(damaged, Bowl, Options));
            Refusal(() => AskTell.Restore(state.AsSpan(0, trial), Bowl, Options));
        }

        var wider = Problem.Minimize(Depth, Variable.Continuous("x", -5, 6).Repeat(2));
        Assert.Contains("other variables", Refusal(() => AskTell.Restore(state, wider, Options)), StringComparison.Ordinal);
        Assert.Contains("other options", Refusal(() => AskTell.Restore(state, Bowl, Options with { Seed = 6 })), StringComparison.Ordinal);
        state[8] = 3;
        var newer = Refusal(() => AskTell.Restore(state, Bowl, Options));
        Assert.Equal("The saved state has version 3, but this build reads versions 1 to 2. Use a later build.", newer);
    }

    private static double Depth(Candidate point) => TestProblems.SquaredDistance(point.AsSpan(), 1);

    private static string Refusal(Action misuse) => Assert.Throws<InputException>(misuse).Message;
}
