namespace ClusterEma.EndToEnd.Tests.Commands;

/// <summary>Orderings and matrices, from a file through the store and back in as starting points.</summary>
public sealed class DiscreteTests
{
    [Fact]
    public async Task A_stored_run_is_shown_and_exported_and_its_export_starts_another()
    {
        using var scratch = new Scratch();
        var (ema, file, best) = (Ema.With("EMA_STORE", scratch.PathOf("runs.db")), scratch.PathOf("plan.toml"), scratch.PathOf("best.csv"));
        await File.WriteAllTextAsync(file, """
            minimize = "sum(k * order[k] for k in 1..12) + sum((shift[i, j] == 'night') != (i == j) for i in 1..2 for j in 1..3)"
            [variables]
            order = { permutation = 12 }
            shift = { choices = ["day", "night"], count = [2, 3] }
            """);

        var run = (await ema.RunAsync("run", file, "--evaluations", "4000", "--seed", "1", "--json")).Says(0).Json;
        var shown = (await ema.RunAsync("show", (string)run["id"]!)).Says(0);
        (await ema.RunAsync("export", (string)run["id"]!, "--out", best)).Says(0);
        var again = (await ema.RunAsync("run", file, "--evaluations", "1", "--start", best, "--json")).Says(0).Json;

        Assert.Equal("""[["night","day","day"],["day","night","day"]]""", run["best"]!["variables"]!["shift"]!.ToJsonString());
        Assert.Matches(@"order\[1\.\.12\] +12 11 10  9 .*\nshift\[1\] +night day   day", shown.Output);
        Assert.Equal(run["best"]!.ToJsonString(), again["best"]!.ToJsonString());
    }
}
