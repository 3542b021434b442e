using System.Text.Json;

namespace ClusterEma.Benchmarks.Comparison;

/// <summary>A program that sleeps 50 ms per evaluation, on a cluster of one node and on one of eight, all with one thread.</summary>
internal static class SlowProgram
{
    private const string Model = """
        import json, sys, time
        for line in sys.stdin:
            x = json.loads(line)["x"]
            time.sleep(0.05)
            print(sum(100 * (b - a * a) ** 2 + (1 - a) ** 2 for a, b in zip(x, x[1:])), flush=True)
        """;

    private const string Problem = """
        minimize = "value"
        variables = { x = { min = -5, max = 10, count = 10 } }
        command = { run = ["python3", "model.py"] }
        """;

    // The default budget, cut off by the clock: the whole run takes one node 83 minutes.
    private const string DefaultRun = "--evaluations 100000 --time";

    public static async Task PrintAsync()
    {
        var eight = await MeasureAsync(nodes: 8, warmUps: 2, seconds: 20);
        var one = await MeasureAsync(nodes: 1, warmUps: 0, seconds: 8);
        Markdown.Header("Evaluations a second of a program that sleeps 50 ms", "One node", "Eight nodes", "Ratio", "Same result");
        Markdown.Row(one.Rate, eight.Rate, eight.Rate / one.Rate, one.Best == eight.Best ? "yes" : "no");
    }

    private static async Task<(double Rate, string Best)> MeasureAsync(int nodes, int warmUps, int seconds)
    {
        using var tool = new InstalledTool();
        var file = Path.Combine(tool.Folder, "problem.toml");
        await File.WriteAllTextAsync(file, Problem);
        await File.WriteAllTextAsync(Path.Combine(tool.Folder, "model.py"), Model);
        var cluster = await LoopbackCluster.StartAsync(tool, nodes, " --allow-code");
        Task<JsonElement> RunAsync(string options) => cluster.AskAsync($"run {file} --seed 1 {options}");

        // Eight new processes keep a small machine's cores busy compiling for the first half minute of their work.
        for (var i = 0; i < warmUps; i++)
        {
            await RunAsync($"{DefaultRun} {seconds}s");
        }

        var best = (await RunAsync("--evaluations 100")).GetProperty("best").GetRawText();
        var run = await RunAsync($"{DefaultRun} {seconds}s");
        return (run.GetProperty("evaluations").GetDouble() / run.GetProperty("seconds").GetDouble(), best);
    }
}
