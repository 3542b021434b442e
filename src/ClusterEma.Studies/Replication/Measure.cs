using ClusterEma.Studies.Statistics;

namespace ClusterEma.Studies.Replication;

/// <summary>A cell's figure, from its runs.</summary>
internal delegate double Measure(Cell cell, IReadOnlyList<RunResult> runs);

/// <summary>The figures that the papers report. A run without a feasible point, or short of its target, is infinitely bad.</summary>
internal static class Measures
{
    public static double Mean(Cell cell, IReadOnlyList<RunResult> runs) => runs.Average(run => Value(cell, run));

    public static double Best(Cell cell, IReadOnlyList<RunResult> runs) =>
        cell.Sense == Sense.Minimize ? runs.Min(run => Value(cell, run)) : runs.Max(run => Value(cell, run));

    public static double EvaluationsToTarget(Cell _, IReadOnlyList<RunResult> runs) => MedianToTarget(runs, run => run.Evaluations);

    public static double SecondsToTarget(Cell _, IReadOnlyList<RunResult> runs) => MedianToTarget(runs, run => run.Seconds);

    private static double MedianToTarget(IReadOnlyList<RunResult> runs, Func<RunResult, double> cost) =>
        Sample.Median(runs.Select(run => run.Stop == StopReason.Target ? cost(run) : double.PositiveInfinity));

    private static double Value(Cell cell, RunResult run) => run.Best is { IsFeasible: true } best ? best.Value
        : cell.Sense == Sense.Minimize ? double.PositiveInfinity
        : double.NegativeInfinity;
}
