namespace ClusterEma.EndToEnd.Tests.Commands;

public sealed class CheckTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task Check_shows_the_rows_that_were_left_out_and_a_run_warns_of_a_total_once()
    {
        _scratch.Write("t.csv", "Plant costs\nUnit;Cost\n;€/MWh\nA;10,5\nB;20\nSumme;30,5\n\nQuelle: Betriebsbuch\n");
        var file = _scratch.Write("p.toml", "minimize = 'x + sum(t.cost)'\n[data]\nt = 't.csv'\n[variables]\nx = { min = 0, max = 0 }\n");

        var table = (await Ema.RunAsync("check", file, "--json")).Says(0, "row 6").Json["tables"]![0]!;
        var text = (await Ema.RunAsync("check", file)).Output;
        var run = (await Ema.RunAsync("run", file, "--evaluations", "10", "--json")).Says(0, "warning: t.csv: row 6");

        Assert.Equal((2, 2, ","), ((int)table["header_row"]!, (int)table["rows"]!, (string)table["decimal_mark"]!));
        Assert.Equal([1, 3, 6, 8], table["left_out"]!.AsArray().Select(row => (int)row!["row"]!));
        Assert.Contains("2 numbers, 10.5 to 20", text, StringComparison.Ordinal);
        Assert.Equal(30.5, (double)run.Json["best"]!["value"]!);
        Assert.Equal($"ema: warning: {run.Json["warnings"]![0]}", run.Errors.Trim());
    }

    [Fact]
    public async Task A_log_of_any_length_starts_the_next_run_at_its_best_row()
    {
        var file = _scratch.Write(
            "p.toml", "minimize = 'sum(x)'\n[variables]\nx = { min = 1, max = 2, count = 40 }\nm = { choices = ['-5 C', '+20 C'] }\n");
        var log = _scratch.PathOf("log.csv");
        var first = await Ema.RunAsync("run", file, "--algorithm", "random", "--evaluations", "25000", "--log", log, "--json");

        var next = await Ema.RunAsync("run", file, "--algorithm", "random", "--evaluations", "1", "--start", log, "--json");

        Assert.True(new FileInfo(log).Length > 16 << 20);
        Assert.Equal(first.Quiet().Json["best"]!.ToJsonString(), next.Quiet().Json["best"]!.ToJsonString());
    }
}
