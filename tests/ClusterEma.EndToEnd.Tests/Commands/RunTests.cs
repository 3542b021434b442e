namespace ClusterEma.EndToEnd.Tests.Commands;

public sealed class RunTests : IDisposable
{
    private const string Example = "examples/pressure-vessel.toml";
    private const string OneVariable = "\n[variables]\nx = { min = 0, max = 1 }\n[run]\nevaluations = 500\n";

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task The_example_ends_feasible_and_eval_agrees_at_the_reported_point()
    {
        var run = (await Ema.RunAsync("run", Example, "--seed", "1", "--json")).Quiet();
        var evaluated = (await Ema.RunAsync("eval", Example, "--at", _scratch.Write("result.json", run.Output), "--json")).Quiet();

        var best = run.Json["best"]!;
        Assert.Equal(("evaluations", 50_000), ((string?)run.Json["stop"], (int)run.Json["evaluations"]!));
        Assert.True((bool)best["feasible"]!);
        Assert.InRange((double)best["value"]!, 6059.714, 7600);
        Assert.Equal(3, best["constraints"]!.AsArray().Count);
        Assert.Equal(best.ToJsonString(), evaluated.Json.ToJsonString());
    }

    [Fact]
    public async Task A_run_is_no_worse_than_its_start_file_and_names_a_point_outside_the_bounds()
    {
        string[] fit = ["run", "examples/curve-fit/curve-fit.toml", "--evaluations", "50", "--json", "--start"];
        var run = await Ema.RunAsync([.. fit, _scratch.Write("good.csv", "B1;B2;B3\r\n0,16657666537;0,0051653291286;0,012150007096\r\n")]);
        var refused = await Ema.RunAsync([.. fit, _scratch.Write("bad.csv", "b1,b2,b3\n1,1,1\n1,-1,1\n")]);

        Assert.Equal(513.04802941, (double)run.Quiet().Json["best"]!["value"]!, 1e-8);
        Assert.Contains("bad.csv: row 3, column B ('b2'): b2 = -1 is below 0", refused.Errors, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Options_override_the_defaults_of_the_file_and_the_text_shows_each_slack()
    {
        var run = (await Ema.RunAsync("run", Example, "--seed", "1", "--evaluations", "2e4", "--islands", "3")).Quiet();

        Assert.Contains("3 islands, seed 1", run.Output);
        Assert.Contains("20,000 evaluations", run.Output);
        Assert.Matches(@"shell >= 0\.0193\*radius +[0-9][-+.e0-9]* +holds", run.Output);
        Assert.Matches(@"volume >= 1296000 +[0-9][-+.e0-9]* +holds", run.Output);
        Assert.DoesNotContain('\e', run.Output);
    }

    [Theory]
    [InlineData("--target 1 --evaluations 1e12", "target")]
    [InlineData("--time 1s", "time")]
    [InlineData("--stall 2000 --evaluations 1e12 --migration-interval 500", "stall")]
    public async Task Each_stop_rule_ends_a_run_and_is_named(string options, string stop)
    {
        var run = await Ema.RunAsync($"run sphere --dim 2 --seed 1 --json {options}".Split(' '));

        Assert.Equal(stop, (string?)run.Quiet().Json["stop"]);
    }

    [Fact]
    public async Task An_answer_on_a_bound_is_warned_of_on_standard_error_and_in_the_result()
    {
        var run = await Ema.RunAsync("run", "pressure-vessel", "--evaluations", "200", "--seed", "1", "--json");

        var warning = (string)Assert.Single(run.Json["warnings"]!.AsArray())!;
        Assert.Matches(@"^The best point lies on a bound: \S+ = 200 \(max\)", warning);
        run.Says(0, warning);
    }

    [Fact]
    public async Task A_long_vector_is_abridged()
    {
        var run = (await Ema.RunAsync("run", "sphere", "--dim", "5000", "--evaluations", "200")).Quiet();

        Assert.Contains("x[5000]", run.Output);
        Assert.Contains("4,991 more", run.Output);
        Assert.InRange(run.Output.Split('\n').Length, 10, 25);
    }

    [Fact]
    public async Task Without_a_feasible_point_it_names_the_broken_constraint_and_exits_with_3()
    {
        var file = _scratch.Write("p.toml", "minimize = 'x'\nsubject_to = ['x >= 2', 'x <= 5']" + OneVariable);

        var run = (await Ema.RunAsync("run", file)).Quiet(3);

        Assert.Contains("NOT feasible: 1 constraint broken", run.Output);
        Assert.Matches(@"x >= 2 +-1[.0-9]* +BROKEN", run.Output);
    }

    [Fact]
    public async Task Where_every_evaluation_fails_the_best_is_null_and_it_exits_with_3()
    {
        var file = _scratch.Write("p.toml", "minimize = 'sqrt(-1 - x)'" + OneVariable);

        var result = (await Ema.RunAsync("run", file, "--json")).Quiet(3).Json.AsObject();

        Assert.True(result.TryGetPropertyValue("best", out var best) && best is null);
        Assert.Equal(500, (int)result["failed_evaluations"]!);
        Assert.NotEmpty((string)result["first_failure"]!);
    }

    [Fact]
    public async Task A_mistake_in_a_file_names_the_file_and_suggests_the_name()
    {
        var file = _scratch.Write("p.toml", "minimize = 'widht'\n[variables]\nwidth = { min = 0, max = 1 }\n");

        (await Ema.RunAsync("run", file)).Refused("p.toml", "Did you mean 'width'?");
    }
}
