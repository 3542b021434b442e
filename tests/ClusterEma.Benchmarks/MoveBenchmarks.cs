using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;
using ClusterEma.Benchmarks.Scalar;
using ClusterEma.Kernels;
using ClusterEma.Model;

namespace ClusterEma.Benchmarks;

/// <summary>One shareholder's move in the balanced market, with its random numbers and clamping.</summary>
[GroupBenchmarksBy(BenchmarkLogicalGroupRule.ByCategory, BenchmarkLogicalGroupRule.ByParams)]
public class MoveBenchmarks
{
    private readonly Generator _random = new(1);
    private ScalarMarket _scalar = null!;
    private Box _box = null!;
    private double[] _row = [], _a = [], _b = [];

    [Params(32, 1000)]
    public int Dimension { get; set; }

    [GlobalSetup]
    public void Setup()
    {
        _scalar = new ScalarMarket(_ => 0, Dimension, 1, seed: 1);
        _box = new Box([.. Enumerable.Repeat(-1.0, Dimension)], [.. Enumerable.Repeat(1.0, Dimension)]);
        (_row, _a, _b) = (Scattered(), Scattered(), Scattered());
    }

    [Benchmark(Baseline = true), BenchmarkCategory("Blend")]
    public void ScalarBlend() => _scalar.Blend(_row, _a, _b, 0.3);

    [Benchmark, BenchmarkCategory("Blend")]
    public void KernelBlend() => Moves.Blend(_row, _a, _b, 0.3, _box.Lower, _box.Upper, _random);

    [Benchmark(Baseline = true), BenchmarkCategory("Follow")]
    public void ScalarFollow() => _scalar.Follow(_row, _a, _b);

    [Benchmark, BenchmarkCategory("Follow")]
    public void KernelFollow() => Moves.Follow(_row, _a, _b, 1.6, _box.Lower, _box.Upper, _random);

    private double[] Scattered()
    {
        var row = new double[_box.Stride];
        Moves.Scatter(row, _box.Lower, _box.Upper, _random);
        return row;
    }
}
