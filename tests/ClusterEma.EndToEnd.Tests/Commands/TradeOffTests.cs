using System.Text.Json.Nodes;

namespace ClusterEma.EndToEnd.Tests.Commands;

/// <summary>Several objectives, from a file through the store and back in as starting points.</summary>
public sealed class TradeOffTests : IDisposable
{
    private const string Example = "examples/emission/emission.toml";

    private readonly Scratch _scratch = new();

    private Launcher Stored => Ema.With("EMA_STORE", _scratch.PathOf("runs.db"));

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("front.csv")]
    [InlineData("front.xlsx")]
    public async Task An_exported_front_starts_another_run_with_the_same_front(string name)
    {
        string[] line = ["run", Example, "--front-size", "12", "--json", "--evaluations"];
        var run = (await Stored.RunAsync([.. line, "6000", "--seed", "1"])).Says(0).Json;

        (await Stored.RunAsync("export", (string)run["id"]!, "--out", _scratch.PathOf(name))).Says(0);
        var again = (await Stored.RunAsync([.. line, "24", "--algorithm", "random", "--start", _scratch.PathOf(name)])).Says(0).Json;

        Assert.Equal(12, run["front"]!.AsArray().Count);
        Assert.Equal(run["front"]!.ToJsonString(), again["front"]!.ToJsonString());
    }

    [Fact]
    public async Task The_example_reaches_the_published_ends_on_any_threads_and_a_longer_run_keeps_them()
    {
        string[] line = ["run", Example, "--seed", "1", "--evaluations", "30000", "--json", "--threads"];
        var run = (await Stored.RunAsync([.. line, "1"])).Says(0);
        var id = (string)run.Json["id"]!;

        Assert.Equal(run.Repeatable, (await Stored.RunAsync([.. line, "3"])).Says(0).Repeatable);
        Assert.Matches(@"(?s)Least cost.*Balanced.*p\[G1\]", (await Stored.RunAsync("show", id)).Says(0).Output);
        var longer = (await Stored.RunAsync("resume", id, "--evaluations", "33000", "--json")).Says(0).Json;
        Assert.All([run.Json, longer], result =>
        {
            Assert.Equal(600.111, Values(result, 0).Min(), 1e-3);
            Assert.Equal(0.194203, Values(result, 1).Min(), 1e-6);
        });
    }

    [SkippableFact]
    public async Task A_killed_run_of_a_program_is_resumed_to_the_same_front_and_its_log_is_known_to_the_next()
    {
        using var program = new CountedProgram(objectives: "['cost', 'both[2]']");
        string[] line = ["run", program.Problem, "--evaluations", "80", "--seed", "3", "--threads", "2", "--json"];
        var undisturbed = (await Ema.RunAsync([.. line, "--log", program.PathOf("log.csv")])).Says(0);
        program.TakeCalls();
        using var killed = Stored.Start(line);
        await killed.UntilAsync(_ => program.Calls.Length >= 40);
        killed.Kill();
        await killed.EndAsync();

        var resumed = await Stored.RunAsync("resume", (string)(await Stored.RunAsync("runs", "--json")).Json[0]!["id"]!, "--json");
        var next = await Ema.RunAsync(
            "run", program.Problem, "--evaluations", "1", "--start", program.PathOf("log.csv"), "--known", "--json");

        Assert.Equal(undisturbed.Repeatable, resumed.Says(0).Repeatable);
        Assert.Equal(Values(undisturbed.Json, 0).Min(), Values(next.Says(0).Json, 0).Min(), 1e-3);
    }

    [Fact]
    public async Task A_study_scores_by_hypervolume_and_options_for_one_objective_are_refused()
    {
        var study = await Ema.RunAsync(
            "study", "--problems", "zdt1", "--algorithms", "random,ema-pareto", "--runs", "2", "--evaluations", "2000",
            "--out", _scratch.PathOf("study"));

        Assert.Matches("(?i)hypervolume", study.Says(0).Output);
        (await Ema.RunAsync("run", "zdt1", "--target", "0.1")).Refused("target");
        (await Ema.RunAsync("run", "zdt1", "--algorithm", "cmaes")).Refused("cmaes", "ema-pareto");
    }

    private static IEnumerable<double> Values(JsonNode result, int objective) =>
        result["front"]!.AsArray().Select(point => (double)point!["values"]![objective]!);
}
