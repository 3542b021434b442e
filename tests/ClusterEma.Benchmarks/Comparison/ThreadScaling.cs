using System.Diagnostics;
using ClusterEma.Problems.Sources;
using ClusterEma.Studies.Statistics;
using ClusterEma.Tests;

namespace ClusterEma.Benchmarks.Comparison;

/// <summary>The same stored run on one thread and on two, beside what the machine gives two loops that share nothing.</summary>
internal static class ThreadScaling
{
    private const int Turns = 3;

    public static async Task PrintAsync()
    {
        var rastrigin = new ProblemSource("rastrigin", Dimension: 1000, Shift: 1);
        var rotated = new ProblemSource("cec2017-f5", Dimension: 30, Shift: 1);
        Markdown.Header("Seconds on one thread and on two", "Run", "One", "Two", "Ratio", "Two plain loops");
        await PrintAsync("`ema`, 4 islands, Rastrigin 1000", rastrigin, new() { Algorithm = "ema", Islands = 4 });
        await PrintAsync("`auto`, Rastrigin 1000", rastrigin, new());
        await PrintAsync("`auto`, rotated Rastrigin 30", rotated, new());
        await PrintAsync("`auto`, `lennard-jones-38`", new("lennard-jones-38"), new());
        await PrintAsync("`auto`, `lsgo-f15`, 300,000", new("lsgo-f15", Shift: 1), new() { Evaluations = 300_000 });
    }

    private static async Task PrintAsync(string name, ProblemSource source, RunOptions options)
    {
        await using StoredRuns one = new(threads: 1), two = new(threads: 2);
        var warmUp = options with { Evaluations = 300_000, Seed = 0 };
        await two.RunAsync(source, warmUp);
        var loop = new PlainLoop(source.Load().Problem, warmUp);
        var turns = new List<(double One, double Two, double Limit)>();
        for (var turn = 1; turn <= Turns; turn++)
        {
            var seeded = options with { Seed = turn };
            var (alone, shared) = (await one.RunAsync(source, seeded), await two.RunAsync(source, seeded));
            if (alone.Result.Best!.Value != shared.Result.Best!.Value)
            {
                throw new InvalidOperationException($"{name}: two threads gave another result than one.");
            }

            turns.Add((alone.Seconds, shared.Seconds, 2 * SecondsFor(loop, copies: 1) / SecondsFor(loop, copies: 2)));
        }

        Markdown.Row(
            name,
            Sample.Median(turns.Select(turn => turn.One)),
            Sample.Median(turns.Select(turn => turn.Two)),
            Sample.Median(turns.Select(turn => turn.One / turn.Two)),
            Sample.Median(turns.Select(turn => turn.Limit)));
    }

    private static double SecondsFor(PlainLoop loop, int copies)
    {
        var clock = Stopwatch.StartNew();
        Parallel.For(0, copies, _ => loop.Run());
        return clock.Elapsed.TotalSeconds;
    }
}
