using System.Text.Json;
using ClusterEma.Problems.Sources;
using ClusterEma.Runs;

namespace ClusterEma.Benchmarks.Comparison;

/// <summary>Time, memory and progress of <c>ema run</c> with up to a million variables: the tables of docs/large-problems.md.</summary>
internal static class LargeProblems
{
    public static async Task PrintGrowthAsync(string algorithm)
    {
        Markdown.Header(
            $"`{algorithm}` on the shifted sphere, one island",
            "Variables", "Evaluations", "ns per evaluation and variable", "Population, MB", "Limit", "Estimate", "Peak");
        foreach (var dimension in new[] { 1000, 10_000, 100_000, 1_000_000 })
        {
            var problem = new ProblemSource("sphere", Dimension: dimension, Shift: 1).Load().Problem;
            var evaluations = 3_000_000_000 / dimension;
            var plan = Planner.Plan(problem, new RunOptions { Algorithm = algorithm, Islands = 1, Evaluations = evaluations });
            var (run, peak) = await RunAsync($"sphere --dim {dimension} --algorithm {algorithm} --islands 1 --evaluations {evaluations}");
            var population = MemoryEstimate.OfPopulations(problem, plan) / 1e6;
            var each = 1e9 * run.GetProperty("seconds").GetDouble() / evaluations;
            var estimate = MemoryEstimate.OfRun(problem, plan, isStored: true);
            Markdown.Row(
                (double)dimension, (double)evaluations, each / dimension, population, (3 * population) + 200, estimate / 1e6, peak / 1e6);
        }
    }

    public static async Task PrintProgressAsync(string function, int evaluations = 3_000_000)
    {
        const string Size = "--dim 100000";
        var (start, _) = await RunAsync($"{function} {Size} --algorithm random --evaluations 20");
        var (end, peak) = await RunAsync($"{function} {Size} --evaluations {evaluations}");
        Markdown.Header("`auto` with 100,000 variables", "Function", "Evaluations", "Start", "End", "Seconds", "Peak, MB");
        Markdown.Row(function, (double)evaluations, ValueOf(start), ValueOf(end), end.GetProperty("seconds").GetDouble(), peak / 1e6);
    }

    private static string ValueOf(JsonElement run) => $"{run.GetProperty("best").GetProperty("value").GetDouble():G4}";

    private static async Task<(JsonElement Run, long PeakBytes)> RunAsync(string run)
    {
        using var tool = new InstalledTool();
        var process = tool.Start("ema", $"run {run} --shift 1 --seed 1 --json".Split(' '));
        var (output, errors, peak) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync(), 0L);
        for (; !process.HasExited; await Task.Delay(10))
        {
            try
            {
                process.Refresh();
                peak = Math.Max(peak, process.PeakWorkingSet64);
            }
            catch (InvalidOperationException)
            {
                // It has just exited.
            }
        }

        return process.ExitCode == 0 ? (JsonElement.Parse(await output), peak) : throw new InvalidOperationException(await errors);
    }
}
