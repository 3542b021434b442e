using System.Diagnostics;
using ClusterEma.Model;

namespace ClusterEma.Benchmarks.Peers;

/// <summary>Lets a peer evaluate one of this project's problems, and keeps its score. Evaluations past the budget do not count.</summary>
internal sealed class Tally : IDisposable
{
    private readonly Evaluator _evaluator;
    private readonly Outputs _outputs = new(1, OutputLayout.ValueOnly);
    private readonly double[] _point;
    private readonly Points _points;
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private long _spent;

    public Tally(Problem problem, long budget, double goodEnough = double.NegativeInfinity)
    {
        (Box, Budget, GoodEnough) = (problem.Space.Box, budget, goodEnough);
        (_evaluator, _point) = (problem.CreateBoxEvaluator(), new double[Box.Dimension]);
        _points = Points.Single(_point);
    }

    public Box Box { get; }

    public long Budget { get; }

    public double GoodEnough { get; }

    /// <summary>Each new best, and when it came.</summary>
    public List<(double Cost, double Seconds)> Improvements { get; } = [];

    public double Best { get; private set; } = double.PositiveInfinity;

    public bool IsOver => _spent >= Budget || Best <= GoodEnough;

    public double Evaluate(ReadOnlySpan<double> x)
    {
        x.CopyTo(_point);
        _evaluator.Evaluate(_points, _outputs);
        var cost = _outputs.Value(0);
        if (_spent++ < Budget && cost < Best)
        {
            Improvements.Add((Best = cost, _clock.Elapsed.TotalSeconds));
        }

        return cost;
    }

    public void Dispose() => _evaluator.Dispose();
}
