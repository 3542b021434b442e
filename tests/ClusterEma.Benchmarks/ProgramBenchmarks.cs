using System.Diagnostics;
using BenchmarkDotNet.Attributes;
using ClusterEma.Model;
using ClusterEma.Problems.Files;

namespace ClusterEma.Benchmarks;

/// <summary>A C program as the objective: one island's gain from threads, and the cost of one exchange. It needs <c>cc</c>.</summary>
public class ProgramBenchmarks
{
    private const string Source = """
        #include <stdio.h>
        #include <stdlib.h>
        #include <string.h>
        #include <unistd.h>
        int main(int count, char **arguments) {
            char line[4096];
            int pause = atoi(arguments[1]);
            while (fgets(line, sizeof line, stdin) && strchr(line, '[')) {
                double sum = 0, x;
                for (char *at = strchr(line, '['); *at != ']'; sum += x * x) x = strtod(at + 1, &at);
                if (pause) usleep(pause);
                printf("%.17g\n", sum);
                fflush(stdout);
            }
        }
        """;

    private readonly Points _point = Points.Single([.. Enumerable.Range(1, 10).Select(i => i / 2.3)]);
    private readonly Outputs _outputs = new(1, OutputLayout.ValueOnly);
    private string _folder = "";
    private Problem _sleeper = null!;
    private Evaluator _quick = null!;

    [GlobalSetup]
    public void Compile()
    {
        _folder = Directory.CreateTempSubdirectory("ema-benchmark-").FullName;
        File.WriteAllText(Path.Combine(_folder, "sphere.c"), Source);
        using var compiler = Process.Start(new ProcessStartInfo("cc", "-O2 -o sphere sphere.c") { WorkingDirectory = _folder })!;
        compiler.WaitForExit();
        (_sleeper, _quick) = (Pausing(20_000), Pausing(0).CreateEvaluator());
    }

    [GlobalCleanup]
    public void Clean()
    {
        _quick.Dispose();
        Directory.Delete(_folder, recursive: true);
    }

    [Benchmark]
    public double Exchange()
    {
        _quick.Evaluate(_point, _outputs);
        return _outputs.TakeError(0) is { } error ? throw error : _outputs.Value(0);
    }

    /// <summary>One run with the default options on each number of threads. A short run warms up the code first.</summary>
    public static async Task PrintSpeedUpAsync()
    {
        var benchmarks = new ProgramBenchmarks();
        benchmarks.Compile();
        var options = new RunOptions { Evaluations = 1000, Seed = 1 };
        await Optimizer.RunAsync(benchmarks._sleeper, options with { Evaluations = 200, Threads = 8 });
        var many = await Optimizer.RunAsync(benchmarks._sleeper, options with { Threads = 8 });
        var one = await Optimizer.RunAsync(benchmarks._sleeper, options with { Threads = 1 });
        Console.WriteLine(FormattableString.Invariant(
            $"1 thread {one.Seconds:0.00} s, 8 threads {many.Seconds:0.00} s: {one.Seconds / many.Seconds:0.00} times faster"));
        benchmarks.Clean();
    }

    internal Problem Pausing(int microseconds) => ProblemFile.Parse(
        $"minimize = 'value'\n[variables]\nx = {{ min = -5, max = 5, count = 10 }}\n[command]\nrun = ['./sphere', '{microseconds}']",
        "sphere.toml",
        folder: _folder).Problem;
}
