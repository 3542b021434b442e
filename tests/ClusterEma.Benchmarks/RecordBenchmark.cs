using ClusterEma.Cluster.Hosting;
using ClusterEma.Cluster.Service;
using ClusterEma.Problems.Sources;

namespace ClusterEma.Benchmarks;

/// <summary>What the record of evaluations costs: the same runs on one thread, without a store and with one. It needs <c>cc</c>.</summary>
internal static class RecordBenchmark
{
    private const int Rounds = 7;

    /// <summary><paramref name="store"/> is null for a temporary SQLite file.</summary>
    public static async Task PrintAsync(string? store)
    {
        var (programs, folder) = (new ProgramBenchmarks(), Directory.CreateTempSubdirectory("ema-benchmark-"));
        programs.Compile();
        await using (var service = LocalService.Open(store ?? Path.Combine(folder.FullName, "runs.db"), threads: 1))
        {
            await CompareAsync(service, "sphere of 10 variables", new ProblemSource("sphere", Dimension: 10).Load().Problem, 5_000_000);
            await CompareAsync(service, "fast program", programs.Pausing(0), 20_000);
            await CompareAsync(service, "program that sleeps 20 ms", programs.Pausing(20_000), 100);
        }

        programs.Clean();
        folder.Delete(recursive: true);
    }

    // The two take turns, and the fastest of each counts, so that other work on the machine matters little.
    private static async Task CompareAsync(LocalService service, string name, Problem problem, long evaluations)
    {
        var options = new RunOptions { Algorithm = "ema", Islands = 1, Evaluations = evaluations, Seed = 1, Threads = 1 };
        var (plain, stored) = (double.MaxValue, double.MaxValue);
        for (var round = 0; round < Rounds; round++)
        {
            plain = Math.Min(plain, (await Optimizer.RunAsync(problem, options)).Seconds);
            var id = RunIds.New();
            await service.SubmitAsync(new Submission(id, new ProblemSource("sphere"), options) { Loaded = new(problem, options) }, default);
            await service.WatchAsync(id, default).LastAsync();
            stored = Math.Min(stored, (await service.ShowAsync(id, default)).Result.Seconds);
            await service.DeleteAsync(id, default);
        }

        Console.WriteLine(FormattableString.Invariant(
            $"{name}: {plain / evaluations * 1e6:0.000} µs an evaluation without a store, {stored / evaluations * 1e6:0.000} µs with one"));
    }
}
