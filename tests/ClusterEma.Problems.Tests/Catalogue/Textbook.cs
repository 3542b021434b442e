namespace ClusterEma.Problems.Tests.Catalogue;

/// <summary>The functions as the papers print them, one number at a time, and without noise.</summary>
internal static class Textbook
{
    public static double Value(string name, double[] x) => name switch
    {
        "ackley" => 20 + Math.E - (20 * Math.Exp(-0.2 * Math.Sqrt(x.Average(v => v * v))))
            - Math.Exp(x.Average(v => Math.Cos(Math.Tau * v))),
        "griewank" => 1 + (x.Sum(v => v * v) / 4000) - x.Select((v, i) => Math.Cos(v / Math.Sqrt(i + 1))).Aggregate((a, b) => a * b),
        "penalized-1" => Penalized1([.. x.Select(v => 1 + ((v + 1) / 4))]) + x.Sum(v => Penalty(v, 10)),
        "penalized-2" => Penalized2(x) + x.Sum(v => Penalty(v, 5)),
        "quartic" => x.Select((v, i) => (i + 1) * Math.Pow(v, 4)).Sum(),
        "rastrigin" => x.Sum(v => (v * v) - (10 * Math.Cos(Math.Tau * v)) + 10),
        "rosenbrock" => Chain(x, (v, next) => (100 * Square(next - (v * v))) + Square(v - 1)),
        "schwefel-1.2" => x.Select((_, i) => Square(x.Take(i + 1).Sum())).Sum(),
        "schwefel-2.21" => x.Max(Math.Abs),
        "schwefel-2.22" => Math.Min(x.Sum(Math.Abs) + Math.Abs(x.Aggregate((a, b) => a * b)), double.MaxValue),
        "sphere" => x.Sum(Square),
        "step" => x.Sum(v => Square(Math.Floor(v + 0.5))),
        _ => throw new ArgumentOutOfRangeException(nameof(name)),
    };

    /// <summary>The leading terms at a tiny <paramref name="z"/> from the optimum, where the printed forms lose their digits.</summary>
    public static double NearOptimum(string name, double[] z) => name switch
    {
        "ackley" => 4 * Math.Sqrt(z.Average(Square)),
        "griewank" => z.Select((v, i) => v * v * ((1 / 4000.0) + (0.5 / (i + 1)))).Sum(),
        "penalized-1" => Math.PI / z.Length / 16 * ((10 * Square(Math.PI * z[0])) + z.Sum(Square)),
        "penalized-2" => 0.1 * (Square(3 * Math.PI * z[0]) + z.Sum(Square)),
        "rastrigin" => (1 + (20 * Square(Math.PI))) * z.Sum(Square),
        "rosenbrock" => Chain(z, (v, next) => (100 * Square(next - (2 * v))) + Square(v)),
        _ => Value(name, z),
    };

    private static double Penalized1(double[] y) => Math.PI / y.Length
        * ((10 * SinSquared(y[0])) + Chain(y, (v, next) => Square(v - 1) * (1 + (10 * SinSquared(next)))) + Square(y[^1] - 1));

    private static double Penalized2(double[] x) => 0.1 * (SinSquared(3 * x[0])
        + Chain(x, (v, next) => Square(v - 1) * (1 + SinSquared(3 * next))) + (Square(x[^1] - 1) * (1 + SinSquared(2 * x[^1]))));

    private static double Chain(double[] x, Func<double, double, double> term) => x.Zip(x.Skip(1), term).Sum();

    private static double Penalty(double x, double a) => Math.Abs(x) > a ? 100 * Math.Pow(Math.Abs(x) - a, 4) : 0;

    private static double SinSquared(double halfTurns) => Square(Math.Sin(Math.PI * halfTurns));

    private static double Square(double x) => x * x;
}
