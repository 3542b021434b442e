namespace ClusterEma.EndToEnd.Tests.Commands;

/// <summary>What a user is told beside the best value: named values, a fit's errors, and why it is the answer.</summary>
public sealed class AnswerTests : IDisposable
{
    private readonly Scratch _scratch = new();

    private Launcher Stored => Ema.With("EMA_STORE", _scratch.PathOf("runs.db"));

    public void Dispose() => _scratch.Dispose();

    [SkippableFact]
    public async Task A_programs_vector_is_fitted_within_the_budget_and_explained_without_a_call()
    {
        Repository.Require(OperatingSystem.IsLinux(), "needs Linux");
        _scratch.Write("d.csv", "y\n3.1\n5.9\n9.2\n11.8\n");
        _scratch.Write("model.sh", """
            echo >> calls
            sleep 0.02
            awk -v a="$1" -v b="$2" 'BEGIN { print "y"; for (t = 1; t <= 4; t++) printf "%.9g\n", a + b * t }' > "$3"
            """);
        var file = _scratch.Write("p.toml", $$"""
            fit = "d.y[i] ~ line[i] for i in 1..rows(d)"
            data.d = "d.csv"
            let.ratio = "a / b"
            variables = { a = { start = 1 }, b = { start = 1, min = 0 } }
            [command]
            run = ["sh", "-c", "out=$PWD/y.csv; cd '{{_scratch.Folder}}'; sh model.sh $0 $1 $out"]
            arguments = ["{a}", "{b}"]
            files = ["d.csv"]
            read.line = { file = "y.csv", column = "y" }
            """);
        var log = _scratch.PathOf("log.csv");

        var run = (await Stored.RunAsync("run", file, "--evaluations", "50", "--seed", "1", "--log", log, "--json")).Says(0).Json;
        var calls = (await File.ReadAllLinesAsync(_scratch.PathOf("calls"))).Length;
        var explained = (await Stored.RunAsync("explain", (string)run["id"]!)).Says(0);

        // The straight line through these points has the slope 2.94 and the squares 0.082.
        var best = run["best"]!;
        Assert.Equal(0.082, (double)best["value"]!, 1e-6);
        Assert.Equal(Math.Sqrt(0.082 / 2 / 5), (double)best["fit"]!["standard_errors"]!["b"]!, 1e-4);
        Assert.Equal(0.15 / 2.94, (double)best["outputs"]!["ratio"]!, 1e-3);
        Assert.Contains("ratio", File.ReadLines(log).First(), StringComparison.Ordinal);
        Assert.Matches("(?i)estimate", explained.Output);
        Assert.InRange(calls, 10, 50);
        Assert.Equal(calls, (await File.ReadAllLinesAsync(_scratch.PathOf("calls"))).Length);
    }

    [Fact]
    public async Task The_terminal_shows_every_variable_and_the_binding_constraint_before_any_that_is_slack()
    {
        var file = _scratch.Write("p.toml", """
            minimize = "sum((x[i] - i)^2 for i in 1..12)"
            variables.x = { min = 0, max = 20, count = 12 }
            [constraints]
            slack = "x[i] <= 15 + j for i in 1..12 for j in 1..5"
            cap = "x[12] <= 10"
            """);

        var run = (await Stored.RunAsync("run", file, "--evaluations", "8000", "--seed", "1")).Says(0);
        var explained = (await Stored.RunAsync("explain", (string)(await Stored.RunAsync("runs", "--json")).Json[0]!["id"]!)).Says(0);

        Assert.All(Enumerable.Range(1, 12), i => Assert.Matches($@"(?m)^x\[{i}\] ", run.Output));
        Assert.All([run, explained], outcome => Assert.Matches(@"(?m)^cap .*-4\b", outcome.Output));
    }
}
