using System.Diagnostics;
using BenchmarkDotNet.Attributes;
using ClusterEma.Model;
using ClusterEma.Problems.Files;
using ClusterEma.Problems.Text;

namespace ClusterEma.Benchmarks;

/// <summary>A problem file's formula and the same arithmetic in C#, each behind the evaluator that a run calls.</summary>
public class FormulaBenchmarks
{
    private const int Batch = 40;
    private const int Size = 30;

    private Evaluator _scalar = null!;
    private Evaluator _formula = null!;
    private Points _points;
    private Outputs _outputs;

    private delegate double Arithmetic(ReadOnlySpan<double> x);

    public static string[] Functions => ["vessel", "rosenbrock", "rastrigin", "matrix"];

    [ParamsSource(nameof(Functions))]
    public string Function { get; set; } = "";

    /// <summary>Prints the quartiles of the ratio over short alternating turns, in which a busy machine slows both sides alike.</summary>
    public static void PrintInterleaved()
    {
        const int Turns = 4000;
        foreach (var function in Functions)
        {
            var benchmark = new FormulaBenchmarks { Function = function };
            benchmark.Setup();

            // The first two seconds let the JIT optimize the C# side.
            for (var warmUp = Stopwatch.StartNew(); warmUp.Elapsed.TotalSeconds < 2;)
            {
                benchmark.Scalar();
                benchmark.Formula();
            }

            double[] ratios = [.. Enumerable.Range(0, Turns).Select(_ => Ticks(benchmark.Formula) / Ticks(benchmark.Scalar)).Order()];
            Console.WriteLine($"{function}: median {ratios[Turns / 2]:F2}, quartiles {ratios[Turns / 4]:F2} to {ratios[3 * Turns / 4]:F2}");
        }

        static double Ticks(Func<double> batch)
        {
            var start = Stopwatch.GetTimestamp();
            for (var i = 0; i < 10; i++)
            {
                batch();
            }

            return Stopwatch.GetTimestamp() - start;
        }
    }

    [GlobalSetup]
    public void Setup()
    {
        var random = new Random(1);
        double[] Draw(int count) => [.. Enumerable.Range(0, count).Select(_ => random.NextDouble())];
        var b = Draw(Size * Size);
        (string Text, Arithmetic Code) pair = Function switch
        {
            "vessel" => ("0.6224*x[1]*x[3]*x[4] + 1.7781*x[2]*x[3]^2 + 3.1661*x[1]^2*x[4] + 19.84*x[1]^2*x[3]", x => Vessel(x)),
            "rosenbrock" => ("sum(100*(x[i+1] - x[i]^2)^2 + (1 - x[i])^2 for i in 1..len(x)-1)", x => Rosenbrock(x)),
            "rastrigin" => ("sum(x[i]^2 - 10*cos(2*pi*x[i]) + 10 for i in 1..len(x))", x => Rastrigin(x)),
            _ => ("sum(x[i] * sum(B[i, j]*x[j] for j in 1..len(x)) for i in 1..len(x))", x => Quadratic(b, x)),
        };
        var table = string.Join('\n', b.Chunk(Size).Select(row => string.Join(',', row.Select(Input.Quantities.Text))));
        var file = $"minimize = '{pair.Text}'\ndata.B = 'b.csv'\nvariables.x = {{ min = 0, max = 1, count = {Size} }}";
        _formula = ProblemFile.Parse(file, "p.toml", new SourceFiles([new("b.csv", table)])).Problem.CreateEvaluator();
        (_scalar, _outputs) = (new Handwritten(pair.Code), new Outputs(Batch, OutputLayout.ValueOnly));
        _points = new Points(Draw(Batch * Size), Size, Size, Enumerable.Range(0, Batch).ToArray());
        if (!(Math.Abs((Scalar() / Formula()) - 1) < 1e-12))
        {
            throw new InvalidOperationException($"The baseline and the formula disagree on {Function}.");
        }
    }

    [Benchmark(Baseline = true, OperationsPerInvoke = Batch)]
    public double Scalar() => Evaluate(_scalar);

    [Benchmark(OperationsPerInvoke = Batch)]
    public double Formula() => Evaluate(_formula);

    private static double Vessel(ReadOnlySpan<double> x) =>
        (0.6224 * x[0] * x[2] * x[3]) + (1.7781 * x[1] * x[2] * x[2]) + (3.1661 * x[0] * x[0] * x[3]) + (19.84 * x[0] * x[0] * x[2]);

    private static double Rosenbrock(ReadOnlySpan<double> x)
    {
        var sum = 0.0;
        for (var i = 0; i < x.Length - 1; i++)
        {
            var (valley, offset) = (x[i + 1] - (x[i] * x[i]), 1 - x[i]);
            sum += (100 * valley * valley) + (offset * offset);
        }

        return sum;
    }

    private static double Rastrigin(ReadOnlySpan<double> x)
    {
        var sum = 0.0;
        foreach (var value in x)
        {
            sum += (value * value) - (10 * Math.Cos(2 * Math.PI * value)) + 10;
        }

        return sum;
    }

    private static double Quadratic(double[] matrix, ReadOnlySpan<double> x)
    {
        var sum = 0.0;
        for (var i = 0; i < x.Length; i++)
        {
            var row = 0.0;
            for (var j = 0; j < x.Length; j++)
            {
                row += matrix[(i * x.Length) + j] * x[j];
            }

            sum += x[i] * row;
        }

        return sum;
    }

    private double Evaluate(Evaluator evaluator)
    {
        evaluator.Evaluate(_points, _outputs);
        return _outputs.Value(0);
    }

    private sealed class Handwritten(Arithmetic code) : PointEvaluator
    {
        protected override double Evaluate(ReadOnlySpan<double> x, Span<double> constraints, ulong noise) => code(x);
    }
}
