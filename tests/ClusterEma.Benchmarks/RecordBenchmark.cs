using System.Diagnostics;
using ClusterEma.Cluster.Evaluation;
using ClusterEma.Cluster.Hosting;
using ClusterEma.Cluster.Service;
using ClusterEma.Model;
using ClusterEma.Problems.Sources;

namespace ClusterEma.Benchmarks;

/// <summary>What the record of evaluations costs: the same runs on one thread, without a store and with one. It needs <c>cc</c>.</summary>
internal static class RecordBenchmark
{
    private const int Rounds = 40;

    /// <summary><paramref name="store"/> is null for a temporary SQLite file.</summary>
    public static async Task PrintAsync(string? store)
    {
        var (programs, folder) = (new ProgramBenchmarks(), Directory.CreateTempSubdirectory("ema-benchmark-"));
        programs.Compile();
        CompareCalls(programs.Pausing(0));
        await using (var service = LocalService.Open(store ?? Path.Combine(folder.FullName, "runs.db"), threads: 1))
        {
            await CompareAsync(service, "sphere of 10 variables", new ProblemSource("sphere", Dimension: 10).Load().Problem, 1_000_000);
            await CompareAsync(service, "fast program", programs.Pausing(0), 3000);
            await CompareAsync(service, "program that sleeps 20 ms", programs.Pausing(20_000), 20);
        }

        programs.Clean();
        folder.Delete(recursive: true);
    }

    // Stretches this short are often undisturbed even on a busy machine.
    private static void CompareCalls(Problem problem)
    {
        const int Calls = 50;
        var (point, outputs) = (Points.Single([.. Enumerable.Range(1, 10).Select(i => i / 2.3)]), new Outputs(1, problem.Layout));
        var outbox = new RecordOutbox();
        outbox.Close();
        using EvaluatorPool plain = new(problem, 1), recorded = new(problem, 1) { Recorder = new Recorder(problem, [], outbox) };
        using var evaluator = problem.CreateBoxEvaluator();
        var (without, with) = Enumerable.Range(0, 1000).Select(_ => (Plain: Time(plain), Recorded: Time(recorded)))
            .Aggregate((least, next) => (Math.Min(least.Plain, next.Plain), Math.Min(least.Recorded, next.Recorded)));
        Console.WriteLine(FormattableString.Invariant($"one call of a fast program: {without:0.0} µs, {with:0.0} µs through the recorder"));

        double Time(EvaluatorPool pool)
        {
            var start = Stopwatch.GetTimestamp();
            for (var i = 0; i < Calls; i++)
            {
                pool.Evaluate(evaluator, point, outputs);
            }

            return outputs.TakeError(0) is { } error ? throw error : Stopwatch.GetElapsedTime(start).TotalMicroseconds / Calls;
        }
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
