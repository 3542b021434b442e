using System.Diagnostics;

namespace ClusterEma.Benchmarks.Comparison;

/// <summary>This product and its peers side by side: the tables of docs/performance.md.</summary>
internal static class ComparisonBenchmark
{
    private const string NarrowRates = "--narrow-rates";

    private static readonly Dictionary<string, Func<Task>> Sections = new()
    {
        ["rates"] = () => Rates.PrintAsync(everyPeer: true),
        ["avx2"] = PrintWithoutAvx512Async,
        ["fronts"] = FrontRates.PrintAsync,
        ["time-to-error"] = TimeToError.PrintAsync,
        ["proposal-time"] = ProposalTime.PrintAsync,
        ["start-up"] = StartUp.PrintAsync,
        ["threads"] = ThreadScaling.PrintAsync,
        ["nodes"] = NodeScaling.PrintSpeedUpAsync,
        ["overhead"] = Overhead.PrintLongAsync,
        ["short-runs"] = Overhead.PrintShortAsync,
        ["islands"] = IslandScaling.PrintAsync,
        ["remote-epochs"] = NodeScaling.PrintEpochsAsync,
        ["many-workers"] = ManyWorkers.PrintSpeedUpsAsync,
        ["churn"] = ManyWorkers.PrintChurnAsync,
        ["large-ema"] = () => LargeProblems.PrintGrowthAsync("ema"),
        ["large-auto"] = () => LargeProblems.PrintGrowthAsync("auto"),
        ["large-sphere"] = () => LargeProblems.PrintProgressAsync("sphere", 1_000_000),
        ["large-rastrigin"] = () => LargeProblems.PrintProgressAsync("rastrigin"),
        ["large-rosenbrock"] = () => LargeProblems.PrintProgressAsync("rosenbrock"),
        ["large-ackley"] = () => LargeProblems.PrintProgressAsync("ackley"),
    };

    public static Task<int> PrintAsync(string[] names) => SectionRunner.PrintAsync(
        names is [NarrowRates] ? new() { [NarrowRates] = () => Rates.PrintAsync(everyPeer: false) } : Sections, names);

    // The runtime reads this setting when it starts.
    private static async Task PrintWithoutAvx512Async()
    {
        var start = new ProcessStartInfo(Environment.ProcessPath!, ["--compare", NarrowRates]);
        start.Environment["DOTNET_EnableAVX512"] = "0";
        using var child = Process.Start(start)!;
        await child.WaitForExitAsync();
    }
}
