namespace ClusterEma.EndToEnd.Tests.Commands;

public sealed class ReplicateTests
{
    private static readonly string[] Designs = ["replicate", "seto", "--experiment", "designs", "--runs", "1"];

    [Fact]
    public async Task A_replication_sets_real_figures_beside_the_published_ones_and_reports_a_failing_claim()
    {
        var experiment = Assert.Single((await Ema.RunAsync([.. Designs, "--json"])).Quiet().Json["experiments"]!.AsArray())!;
        var run = await Ema.RunAsync(
            "run", "three-bar-truss", "--algorithm", "seto", "--islands", "1", "--evaluations", "1e5", "--seed", "1", "--json");

        var truss = experiment["tables"]![0]!["figures"]![0]!;
        Assert.Equal((1, 263.8958), ((int)experiment["runs"]!, (double)truss["published"]!));
        Assert.Equal((double)run.Json["best"]!["value"]!, (double)truss["ours"]!);
        Assert.False((bool)experiment["claims"]![1]!["holds"]!);
    }

    [Fact]
    public async Task A_terminal_shows_progress_and_then_the_table_and_the_verdicts()
    {
        var output = (await Ema.OnTerminal().RunAsync(Designs)).Quiet().Output;

        Assert.Matches(@"(?s)seto designs.*%.*paper +ours.*truss +263.8958 +\d+.*FAILS  The printed bearing", output);
    }

    [Theory]
    [InlineData("hybrid", "hybrids")]
    [InlineData("ema --runs 0", "--runs")]
    [InlineData("ema --experiment risk", "risks")]
    [InlineData("seto --experiment cec", "EMA_CEC2017_DATA")]
    public async Task A_mistake_is_refused_with_what_would_mend_it(string arguments, string part) =>
        (await Ema.RunAsync(["replicate", .. arguments.Split(' ')])).Refused(part);
}
