namespace ClusterEma.EndToEnd.Tests.Commands;

/// <summary><c>ema resume</c> with more evaluations or time.</summary>
public sealed class ExtensionTests : IDisposable
{
    private readonly Scratch _scratch = new();

    private Launcher Stored => Ema.With("EMA_STORE", _scratch.PathOf("runs.db"));

    public void Dispose() => _scratch.Dispose();

    [SkippableFact]
    public async Task A_finished_run_spends_a_larger_budget_on_new_points_and_a_repeated_request_adds_nothing()
    {
        using var program = new AwkProgram(AwkProgram.Bowl);
        var first = (await program.RunAsync("--evaluations", "30")).Quiet().Json;
        string[] resume = ["resume", (string)first["id"]!, "--json", "--evaluations"];

        var more = (await program.Ema.RunAsync([.. resume, "100"])).Quiet();
        var repeated = (await program.Ema.RunAsync([.. resume, "100"])).Quiet();

        Assert.Equal((100, 100), ((int)more.Json["evaluations"]!, program.Calls.Length));
        Assert.Empty(program.Calls[30..^1].Intersect(program.Calls[..30]));
        Assert.True((double)more.Json["best"]!["value"]! < (double)first["best"]!["value"]!);
        Assert.Equal(more.Output, repeated.Output);
        (await program.Ema.RunAsync([.. resume, "70"])).Refused("--evaluations", "new total", "100");
    }

    [SkippableFact]
    public async Task A_killed_run_that_gets_another_budget_counts_and_knows_what_it_had_recorded()
    {
        using var program = new CountedProgram();
        using var run = Stored.Start("run", program.Problem, "--evaluations", "150", "--threads", "1", "--seed", "1");
        await run.UntilAsync(_ => program.Calls.Length >= 30);
        await program.HoldAsync(1, run);
        await run.SignalAsync("KILL");
        await run.EndAsync();
        program.Release();
        var paid = program.Calls[..^1];
        var id = (string)(await Stored.RunAsync("runs", "--json")).Json[0]!["id"]!;

        var result = (await Stored.RunAsync("resume", id, "--evaluations", "160", "--json")).Says(0).Json;

        Assert.Equal((160, 161), ((int)result["evaluations"]!, program.Calls.Length));
        Assert.Empty(program.Calls[paid.Length..^1].Intersect(paid.Where(call => double.Parse(call.Split(' ')[0], null) <= 4)));
    }

    [Fact]
    public async Task More_time_continues_the_path_of_the_undisturbed_run()
    {
        string[] line = ["run", "rastrigin", "--dim", "1000", "--algorithm", "de", "--evaluations", "2e5", "--seed", "3", "--json"];
        var stopped = (await Stored.RunAsync([.. line, "--time", "0.1s"])).Json;
        var id = (string)stopped["id"]!;

        var briefly = (await Stored.RunAsync("resume", id, "--time", "0.001s", "--json")).Json;
        var whole = (await Stored.RunAsync("resume", id, "--time", "1h", "--json")).Quiet();

        Assert.Equal("time", (string?)stopped["stop"]);
        Assert.InRange((long)briefly["evaluations"]!, (long)stopped["evaluations"]!, 200_000);
        Assert.Equal((await Ema.RunAsync(line)).Quiet().Repeatable, whole.Repeatable);
    }

    [Fact]
    public async Task A_limit_that_has_run_out_is_lifted_and_a_reached_target_is_refused()
    {
        var spent = (await Stored.RunAsync("run", "rosenbrock", "--evaluations", "100", "--json")).Quiet().Json;
        var reached = (await Stored.RunAsync("run", "sphere", "--target", "1", "--json")).Quiet().Json;

        var timed = (await Stored.RunAsync("resume", (string)spent["id"]!, "--time", "0.5s", "--json")).Quiet().Json;
        var total = (long)timed["evaluations"]! + 1000;
        var counted = (await Stored.RunAsync("resume", (string)spent["id"]!, "--evaluations", $"{total}", "--json")).Quiet().Json;

        Assert.Equal("time", (string?)timed["stop"]);
        Assert.Equal(("evaluations", total), ((string?)counted["stop"], (long)counted["evaluations"]!));
        (await Stored.RunAsync("resume", (string)reached["id"]!, "--time", "1s")).Refused("target");
        (await Stored.RunAsync("resume", (string)spent["id"]!, "--time", "soon")).Refused("--time");
    }

    [Fact]
    public async Task A_cluster_extends_a_run_to_the_same_result_and_refuses_one_under_way()
    {
        using var node = new TestNode();
        await node.StartAsync();
        string[] line = ["run", "rosenbrock", "--evaluations", "2000", "--islands", "3", "--set", "surrogate=0", "--seed", "1", "--json"];
        async Task<Outcome> ExtendAsync(Launcher ema)
        {
            var first = (await ema.RunAsync(line)).Json;
            return (await ema.RunAsync("resume", (string)first["id"]!, "--evaluations", "5000", "--time", "1h", "--json")).Quiet();
        }

        var cluster = Ema.With("EMA_CLUSTER", node.Url);
        var (local, remote) = (await ExtendAsync(Stored), await ExtendAsync(cluster));

        Assert.Equal(5000, (int)remote.Json["evaluations"]!);
        Assert.Equal(local.Repeatable, remote.Repeatable);
        var id = (string)remote.Json["id"]!;
        (await cluster.RunAsync("resume", id, "--time", "1h", "--detach")).Says(0);
        (await cluster.RunAsync("resume", id, "--time", "2h")).Refused("is running");
    }
}
