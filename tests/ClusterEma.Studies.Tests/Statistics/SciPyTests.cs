using System.Diagnostics;
using System.Text.Json;
using ClusterEma.Studies.Statistics;

namespace ClusterEma.Studies.Tests.Statistics;

public sealed class SciPyTests
{
    private const string Python = "/usr/bin/python3";

    [SkippableFact]
    public async Task Every_figure_agrees_with_SciPy_on_small_large_tied_and_all_equal_samples()
    {
        Repository.Require(File.Exists(Python), "needs Debian's python3-scipy");
        var random = new Random(1);
        (int Size, int Levels)[] shapes =
        [
            (3, 0), (5, 0), (12, 0), (20, 0), (22, 0), (50, 0), (51, 0), (200, 0),
            (3, 3), (5, 2), (7, 4), (100, 5), (300, 2), (4, 1), (60, 1),
        ];
        var tables = shapes.SelectMany(shape => Enumerable.Range(0, 4).Select(gap => Table(shape.Size, shape.Levels, gap))).ToList();

        var expected = await AskAsync(tables);

        Assert.Equal(tables.Count, expected.Length);
        Assert.All(
            tables.Zip(expected), pair => Assert.Equal(pair.Second, Ours(pair.First), (a, b) => Math.Abs(a - b) <= 1e-9 * Math.Abs(a)));

        double[][] Table(int size, int levels, int gap) => [.. Enumerable.Range(0, 3 + (gap % 2)).Select(column => Enumerable.Range(0, size)
            .Select(_ => levels == 0 ? random.NextDouble() + (0.15 * gap * column) : random.Next(levels) + (gap / 3 * column)).ToArray())];
    }

    private static double[] Ours(double[][] table)
    {
        var (a, b) = (table[0], table[1]);
        var (even, uneven) = (Wilcoxon.RankSum(a, b), Wilcoxon.RankSum(a, b[1..]));
        var paired = Wilcoxon.SignedRank([.. a.Zip(b, (x, y) => x - y)]);
        var friedman = Comparisons.Friedman([.. a.Select((_, row) => Sample.Ranks(Array.ConvertAll(table, column => column[row])))]);
        double[] sorted = [.. a.Order()];
        return
        [
            even.Statistic, even.P, even.Effect, uneven.Statistic, uneven.P, uneven.Effect, paired.Statistic, paired.P, friedman.Statistic,
            friedman.P, Sample.Mean(a), Sample.Deviation(a), Sample.Quantile(sorted, 0.25), Sample.Median(a), Sample.Quantile(sorted, 0.75),
        ];
    }

    private static async Task<double[][]> AskAsync(List<double[][]> tables)
    {
        using var scratch = new Scratch();
        var input = scratch.Write("tables", string.Join('\n', tables.Select(table => JsonSerializer.Serialize(table))));
        var script = Repository.PathOf("tests/ClusterEma.Studies.Tests/Statistics/reference.py");
        using var python = Process.Start(
            new ProcessStartInfo(Python, [script, input]) { RedirectStandardOutput = true, RedirectStandardError = true })!;
        var streams = await Task.WhenAll(python.StandardOutput.ReadToEndAsync(), python.StandardError.ReadToEndAsync());
        Repository.Require(!streams[1].Contains("ModuleNotFoundError", StringComparison.Ordinal), "needs Debian's python3-scipy");
        Assert.True(streams[1].Length == 0, streams[1]);
        return [.. streams[0].TrimEnd().Split('\n').Select(line => JsonSerializer.Deserialize<double[]>(line)!)];
    }
}
