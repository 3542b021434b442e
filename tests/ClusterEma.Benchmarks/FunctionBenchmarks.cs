using BenchmarkDotNet.Attributes;
using ClusterEma.Model;

namespace ClusterEma.Benchmarks;

/// <summary>One evaluation of a shifted function, in a batch of uniform points of its box.</summary>
public class FunctionBenchmarks : ShiftedFunctionBenchmarks
{
    private const int Batch = 40;

    private Func<double[], double> _scalar = null!;
    private double[][] _rows = [];
    private Evaluator _evaluator = null!;
    private Points _points;
    private Outputs _outputs;

    [Params("sphere", "rosenbrock", "rastrigin", "griewank")]
    public string Function { get; set; } = "";

    [GlobalSetup]
    public void Setup()
    {
        var (problem, scalar) = Create(Function);
        var (random, bound) = (new Random(1), problem.Space.Box.Upper[0]);
        var numbers = Enumerable.Range(0, Batch * Dimension).Select(_ => bound * ((2 * random.NextDouble()) - 1)).ToArray();
        (_scalar, _rows) = (scalar, [.. numbers.Chunk(Dimension)]);
        (_evaluator, _outputs) = (problem.CreateEvaluator(), new Outputs(Batch, OutputLayout.ValueOnly));
        _points = new Points(numbers, Dimension, Dimension, Enumerable.Range(0, Batch).ToArray());
        if (!(Math.Abs((Scalar() / Kernel()) - 1) < 1e-12))
        {
            throw new InvalidOperationException($"The baseline and the kernel disagree on {Function}.");
        }
    }

    [Benchmark(Baseline = true, OperationsPerInvoke = Batch)]
    public double Scalar()
    {
        for (var i = 0; i < Batch; i++)
        {
            _outputs.Value(i) = _scalar(_rows[i]);
        }

        return _outputs.Value(0);
    }

    [Benchmark(OperationsPerInvoke = Batch)]
    public double Kernel()
    {
        _evaluator.Evaluate(_points, _outputs);
        return _outputs.Value(0);
    }
}
