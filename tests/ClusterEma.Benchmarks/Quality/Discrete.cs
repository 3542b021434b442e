using System.Diagnostics;
using System.Globalization;
using ClusterEma.Problems.Sources;
using ClusterEma.Runs;
using ClusterEma.Studies.Statistics;

namespace ClusterEma.Benchmarks.Quality;

/// <summary>Problem files of orderings and of whole numbers, with default options and budgets: the tables of docs/discrete.md.</summary>
internal static class Discrete
{
    private const int OrderingRuns = 5;
    private const int Instances = 10;
    private const int RunsEach = 2;

    // EMA_ORDERINGS_DATA names a folder of CSV files. Its index.csv has each instance's name, kind, size, machines and optimum.
    public static void PrintOrderings()
    {
        var folder = Environment.GetEnvironmentVariable("EMA_ORDERINGS_DATA")
            ?? throw new InvalidOperationException("Set EMA_ORDERINGS_DATA.");
        Markdown.Header($"Orderings, {OrderingRuns} runs", "Instance", "Kind", "Items", "Runs at the optimum", "Median gap, %");
        var (scratch, medians) = (Directory.CreateTempSubdirectory("ema-benchmark-"), new List<double>());
        foreach (var row in File.ReadLines(Path.Combine(folder, "index.csv")).Skip(1).Select(line => line.Split(',')))
        {
            var path = Path.Combine(scratch.FullName, $"{row[0]}.toml");
            File.WriteAllText(path, OrderingFile(row[1], Path.GetFullPath(Path.Combine(folder, row[0]))));
            var problem = ProblemSource.Resolve(path, null, null).Load().Problem;
            var gaps = Gaps(new(problem, double.Parse(row[4], CultureInfo.InvariantCulture)), OrderingRuns);
            medians.Add(100 * Sample.Median(gaps));
            Markdown.Row(row[0], row[1], row[2], gaps.Count(gap => gap <= 0), medians[^1]);
        }

        Markdown.Row("Mean", "", "", "", medians.Average());
        scratch.Delete(recursive: true);
    }

    public static void PrintLinear()
    {
        var scratch = Directory.CreateTempSubdirectory("ema-benchmark-");
        string[] arguments =
            [Path.Combine(AppContext.BaseDirectory, "Peers", "milp_driver.py"), scratch.FullName, $"{Contest.FirstSeed}", $"{Instances}"];
        using (var python = Process.Start("/usr/bin/python3", arguments))
        {
            python.WaitForExit();
            if (python.ExitCode != 0)
            {
                throw new InvalidOperationException("The generator failed. It needs python3-scipy.");
            }
        }

        Markdown.Header(
            $"Linear problems, {Instances} instances with {RunsEach} runs each",
            "Kind", "Variables", "Runs at the optimum", "Worst gap, %");
        foreach (var kind in Contest.In(scratch.FullName).GroupBy(contest => contest.Problem.Name))
        {
            var gaps = kind.SelectMany(contest => Gaps(contest, RunsEach)).ToList();
            var sizes = $"{kind.Min(contest => contest.Dimension)} to {kind.Max(contest => contest.Dimension)}";
            Markdown.Row(kind.Key, sizes, $"{gaps.Count(gap => gap <= 0)} of {gaps.Count}", 100 * gaps.Max());
        }

        scratch.Delete(recursive: true);
    }

    private static double[] Gaps(Contest contest, int runs) => Array.ConvertAll(
        (contest with { IsProven = true }).Errors(RunPlan.DefaultBudget(contest.Problem), runs),
        error => (error / contest.BestKnown) + 0.0);

    private static string OrderingFile(string kind, string stem) => kind switch
    {
        "tsp" => $"""
            minimize = "sum(d[p[i], p[i+1]] for i in 1..n-1) + d[p[n], p[1]]"
            data.t = '{stem}.csv'
            let.d = "floor(hypot(t.x[i] - t.x[j], t.y[i] - t.y[j]) + 0.5) for i in 1..n for j in 1..n"
            """,
        "qap" => $"""
            minimize = "sum(t[i, j] * b[p[i], p[j]] for i in 1..n for j in 1..n)"
            data.t = '{stem}_a.csv'
            data.b = '{stem}_b.csv'
            """,
        _ => $"""
            minimize = "done[n, columns(t)]"
            data.t = '{stem}.csv'
            let.done = "max(if(i > 1, done[i-1, k], 0), if(k > 1, done[i, k-1], 0)) + t[p[i], k] for i in 1..n for k in 1..columns(t)"
            """,
    } + "\nlet.n = 'rows(t)'\nvariables.p = { permutation = 'n' }\n";
}
