namespace ClusterEma.EndToEnd.Tests.Commands;

/// <summary>The default on the reference cases of small budgets and imperfect objectives, most of them Python programs.</summary>
public sealed class ImperfectProgramTests
{
    [SkippableTheory]
    [InlineData("small-budget-bowl/bowl.toml", 0, 1e-10)]
    [InlineData("penalty/penalty.toml", 106684.9366, 10.6)]
    [InlineData("rounded-output/rounded.toml", 10, 1e-4)]
    [InlineData("flaky-simulator/flaky.toml", 0, 1e-4)]
    [InlineData("wide-bounds-decay/decay.toml", 0.00585453, 1e-8)]
    [InlineData("hidden-failures/hidden.toml", 0, 1e-6)]
    public async Task The_case_is_solved(string file, double optimum, double precision)
    {
        var result = (await RunAsync(file)).Says(0).Json;

        Assert.Equal(optimum, (double)result["best"]!["value"]!, precision);
    }

    [SkippableFact]
    public async Task Noise_that_was_not_stated_is_noticed_and_averaged_out()
    {
        var best = (await RunAsync("noisy/noisy.toml")).Says(0, "found noise").Json["best"]!;

        var truth = best["variables"]!["x"]!.AsArray().Sum(x => Math.Pow((double)x! - 1, 2));
        Assert.InRange(truth, 0, 0.1);
        Assert.Equal(truth, (double)best["value"]!, 3 * (double)best["standard_error"]!);
    }

    private static Task<Outcome> RunAsync(string file)
    {
        Repository.Require(OperatingSystem.IsLinux(), "needs python3");
        return Ema.RunAsync("run", Repository.Shared($"cases/{file}"), "--seed", "1", "--json");
    }
}
