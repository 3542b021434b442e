using System.Runtime.InteropServices;
using ClusterEma.Model;

namespace ClusterEma.Benchmarks.Peers;

/// <summary>pagmo's side of the benchmarks with several objectives.</summary>
internal static unsafe class PagmoFronts
{
    public const int Population = 100;

    private static readonly Lazy<nint> Library = new(() => Pagmo.Compile("pagmo_fronts_driver.cpp"));

    [ThreadStatic]
    private static (Evaluator Evaluator, Outputs Outputs, double[] Point)? _current;

    /// <summary>The costs of a solver's last population. Without a callback the problem is pagmo's own ZDT1 of that size.</summary>
    public static double[][] Solve(string solver, Problem problem, long budget, int seed, bool callsBack = true)
    {
        var (box, objectives) = (problem.Space.Box, problem.Goals.Count);
        using var evaluator = problem.CreateBoxEvaluator();
        _current = (evaluator, new Outputs(1, problem.Layout), new double[box.Dimension]);
        var solve = (delegate* unmanaged<int, int, int, double*, double*, int, long, int, void*, double*, long>)Export("solve");
        var costs = new double[Population * objectives];
        fixed (double* lower = box.Lower, upper = box.Upper, last = costs)
        {
            var callback = callsBack ? (delegate* unmanaged<double*, double*, void>)&Evaluate : null;
            return solve(
                solver == "moead" ? 1 : 0, box.Dimension, objectives, lower, upper, Population, budget, seed, callback, last) == budget
                ? [.. costs.Chunk(objectives)]
                : throw new InvalidOperationException($"pagmo's {solver} failed.");
        }
    }

    /// <summary>One of pagmo's own problems, of the family zdt, dtlz, wfg or uf.</summary>
    public static Problem Create(string family, int number, int dimension, int objectives)
    {
        var (lower, upper) = (new double[dimension], new double[dimension]);
        nint native;
        fixed (double* low = lower, high = upper)
        {
            var create = (delegate* unmanaged<byte, int, int, int, double*, double*, nint>)Export("create");
            native = create((byte)family[0], number, dimension, objectives, low, high);
        }

        return new Problem($"{family}{number}", [Variable.Vector("x", lower, upper)], () => new NativeEvaluator(native))
        {
            Goals = [.. Enumerable.Range(1, objectives).Select(j => Goal.Minimize($"f{j}"))],
        };
    }

    /// <summary>Of points whose costs are below 1, from that reference.</summary>
    public static double Hypervolume(double[][] points)
    {
        fixed (double* costs = points.SelectMany(point => point).ToArray())
        {
            return points is []
                ? 0
                : ((delegate* unmanaged<double*, int, int, double>)Export("volume"))(costs, points.Length, points[0].Length);
        }
    }

    private static nint Export(string name) => NativeLibrary.GetExport(Library.Value, name);

    [UnmanagedCallersOnly]
    private static void Evaluate(double* x, double* costs)
    {
        var (evaluator, outputs, point) = _current!.Value;
        new ReadOnlySpan<double>(x, point.Length).CopyTo(point);
        evaluator.Evaluate(Points.Single(point), outputs);
        outputs.Row(0).CopyTo(new Span<double>(costs, outputs.Layout.Objectives));
    }

    private sealed class NativeEvaluator(nint problem) : Evaluator
    {
        private readonly delegate* unmanaged<nint, double*, double*, void> _evaluate =
            (delegate* unmanaged<nint, double*, double*, void>)Export("evaluate");

        public override void Evaluate(in Points points, in Outputs outputs)
        {
            for (var i = 0; i < points.Count; i++)
            {
                fixed (double* x = points[i], costs = outputs.Row(i))
                {
                    _evaluate(problem, x, costs);
                }
            }
        }
    }
}
