using System.Text.Json;
using ClusterEma.Studies.Statistics;

namespace ClusterEma.Benchmarks.Comparison;

/// <summary>
/// A <see cref="SleepingProgram"/> on many workers. A speed-up is the time that its calls slept, which one worker would need at least,
/// over the run's time, which includes the start of the programs.
/// </summary>
internal static class ManyWorkers
{
    private static readonly TimeSpan DeathEvery = TimeSpan.FromSeconds(4);

    public static async Task PrintSpeedUpsAsync()
    {
        Markdown.Header("Programs that sleep", "Evaluation", "Workers", "Options", "Evaluations", "Speed-up", "Same result");
        await RowAsync(0.1, 0.1, 1, 1, "", 100);
        await RowAsync(0.1, 0.1, 1, 64, "", 800);
        await RowAsync(0.1, 0.1, 1, 64, "--parallel 64", 12_800);
        await RowAsync(0.1, 0.1, 8, 8, "--parallel 64", 12_800);
        await RowAsync(1, 1, 1, 256, "--parallel 256", 10_240);
        await RowAsync(0.05, 0.55, 1, 8, "", 800);
        await RowAsync(0.05, 0.55, 1, 8, "--parallel 48", 1600);
        await RowAsync(0.05, 0.55, 1, 64, "--parallel 64", 3200);
        await RowAsync(0.05, 0.55, 1, 64, "--async", 12_800);
        await RowAsync(0.05, 0.55, 8, 8, "--async", 12_800);
    }

    public static async Task PrintChurnAsync()
    {
        const string Options = "--parallel 16 --evaluations 4000";
        using var tool = new InstalledTool();
        var program = new SleepingProgram(tool.Folder, 0.2, 0.2);
        var cluster = await LoopbackCluster.StartAsync(tool, nodes: 4, threads: 4, " --allow-code");
        var (running, joiners) = (cluster.AskAsync($"run {program.Problem} --seed 1 {Options}"), new List<(int Id, DateTime Started)>());
        while (await Task.WhenAny(running, Task.Delay(DeathEvery)) != running)
        {
            cluster.Workers.Dequeue().Kill(entireProcessTree: true);
            joiners.Add((cluster.AddWorker().Id, DateTime.UtcNow));
        }

        var (run, calls) = (await running, program.TakeCalls());
        var waits = joiners.SelectMany(joiner =>
            calls.Where(call => call.Node == joiner.Id).Take(1).Select(call => (call.Begun - joiner.Started).TotalSeconds)).ToList();
        var evaluations = run.GetProperty("evaluations").GetDouble();
        Markdown.Header(
            $"4 nodes of 4 threads, 200 ms, {Options}; every {DeathEvery.TotalSeconds} s a worker is killed and another started",
            "Killed", "Repeated calls, %", "Speed-up", "Joiners that worked", "Median s to the first call", "Longest", "Same result");
        Markdown.Row(
            joiners.Count,
            100 * (calls.Count - evaluations) / calls.Count,
            0.2 * evaluations / run.GetProperty("seconds").GetDouble(),
            waits.Count,
            Sample.Median(waits),
            waits.Max(),
            await IsSameWithoutSleepAsync(run, Options));
    }

    // New nodes compile much of their code in their first run, all on this machine's cores, so a cluster makes the run twice.
    private static async Task RowAsync(double usual, double rare, int nodes, int threads, string options, int evaluations)
    {
        using var tool = new InstalledTool();
        var (program, line) = (new SleepingProgram(tool.Folder, usual, rare), $"{options} --evaluations {evaluations}".Trim());
        var cluster = nodes == 1 ? null : await LoopbackCluster.StartAsync(tool, nodes, threads, " --allow-code");
        string[] labels = cluster is null ? [$"{threads}"] : [$"{nodes} new nodes of {threads}", "The same nodes again"];
        foreach (var workers in labels)
        {
            var run = await (cluster?.AskAsync($"run {program.Problem} --seed 1 {line}")
                ?? RunHereAsync(tool, program, $"{line} --threads {threads}"));
            Markdown.Row(
                usual == rare ? $"{1000 * usual} ms" : $"{1000 * usual} or {1000 * rare} ms",
                workers,
                options.Length > 0 ? $"`{options}`" : "",
                (double)evaluations,
                program.TakeCalls().Take(evaluations).Sum(call => call.Seconds) / run.GetProperty("seconds").GetDouble(),
                options == "--async" ? "" : await IsSameWithoutSleepAsync(run, line));
        }
    }

    private static async Task<string> IsSameWithoutSleepAsync(JsonElement run, string options)
    {
        using var tool = new InstalledTool();
        var quick = await RunHereAsync(tool, new SleepingProgram(tool.Folder, 0, 0), $"{options} --threads 2");
        return JsonElement.DeepEquals(run.GetProperty("best"), quick.GetProperty("best")) ? "yes" : "no";
    }

    private static async Task<JsonElement> RunHereAsync(InstalledTool tool, SleepingProgram program, string options) =>
        JsonElement.Parse((await tool.RunAsync("ema", $"run {program.Problem} --seed 1 --json {options}".Split(' '))).Output);
}
