namespace ClusterEma.EndToEnd.Tests.Commands;

public sealed class RepeatabilityTests
{
    // Each leads through other searches. 37 variables leave a remainder at every vector width. InstructionSetTests has every function.
    [Theory]
    [InlineData("rastrigin --dim 37 --shift 3", 12007)]
    [InlineData("rosenbrock --dim 37 --shift 3", 12007)]
    [InlineData("ackley --dim 37 --shift 3", 12007)]
    [InlineData("quartic --dim 11 --shift 3", 207)]
    [InlineData("examples/pressure-vessel.toml", 12007)]
    [InlineData("dtlz2", 12007)]
    public async Task A_seed_gives_the_same_bits_whatever_the_threads_and_the_vector_width(string problem, int budget)
    {
        var line = $"run {problem} --seed 7 --islands 4 --evaluations {budget} --migration-interval 500 --json".Split(' ');

        var outcomes = await Task.WhenAll(
            Ema.RunAsync([.. line, "--threads", "1"]),
            Ema.With("DOTNET_EnableAVX512", "0").RunAsync([.. line, "--threads", "2"]),
            Ema.With("DOTNET_EnableAVX2", "0").RunAsync([.. line, "--threads", "8"]));

        Assert.Equal(budget, (long)outcomes[0].Quiet().Json["evaluations"]!);
        Assert.All(outcomes[1..], outcome => Assert.Equal(outcomes[0].Repeatable, outcome.Quiet().Repeatable));
    }

    [Fact]
    public async Task A_drawn_seed_is_reported_and_repeats_the_run_while_another_seed_does_not()
    {
        string[] line = ["run", "rastrigin", "--evaluations", "2000", "--set", "surrogate=0", "--json"];
        var drawn = (await Ema.RunAsync(line)).Quiet();
        var seed = (long)drawn.Json["seed"]!;

        var again = await Task.WhenAll(Ema.RunAsync([.. line, "--seed", $"{seed}"]), Ema.RunAsync([.. line, "--seed", $"{seed ^ 1}"]));

        Assert.Equal(drawn.Repeatable, again[0].Repeatable);
        Assert.NotEqual(drawn.Json["best"]!.ToJsonString(), again[1].Json["best"]!.ToJsonString());
    }
}
