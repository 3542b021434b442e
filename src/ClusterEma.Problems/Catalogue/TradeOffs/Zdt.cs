namespace ClusterEma.Problems.Catalogue.TradeOffs;

/// <summary>Six problems with two objectives. The second is a distance g from the front, times a shape h of the first over g.</summary>
internal static class Zdt
{
    private const string Source = "Zitzler, Deb and Thiele 2000";
    private const int FirstBits = 30;
    private const int GroupBits = 5;

    public static IEnumerable<TradeOffEntry> Entries =>
    [
        Plain(1, "A convex front.", 30, (x, f) => Set(f, x[0], 1 + (9 * Mean(x[1..])), Convex)),
        Plain(2, "A concave front.", 30, (x, f) => Set(f, x[0], 1 + (9 * Mean(x[1..])), Concave)),
        Plain(3, "A front in five pieces.", 30, (x, f) => Set(f, x[0], 1 + (9 * Mean(x[1..])), Broken)),
        new("zdt4", "A convex front behind many local ones.", Source, (x, f) => Set(f, x[0], Rugged(x[1..]), Convex))
        {
            Objectives = 2, DefaultDimension = 10, LeastDimension = 2, Best = 0.5, BoundsAt = i => i == 0 ? (0, 1) : (-5, 5),
        },
        new("zdt5", "Bits that mislead.", Source, Deceptive)
        {
            Objectives = 2, DefaultDimension = 80, LeastDimension = 35, Positions = FirstBits, Grouped = GroupBits, IsBinary = true,
        },
        Plain(6, "A concave front with few points near one end.", 10, (x, f) => Set(
            f, 1 - (Math.Exp(-4 * x[0]) * Math.Pow(Math.Sin(6 * Math.PI * x[0]), 6)), 1 + (9 * Math.Pow(Mean(x[1..]), 0.25)), Concave)),
    ];

    public static double Mean(ReadOnlySpan<double> x)
    {
        var sum = 0.0;
        foreach (var value in x)
        {
            sum += value;
        }

        return sum / x.Length;
    }

    private static TradeOffEntry Plain(int number, string summary, int dimension, Objectives compute) =>
        new($"zdt{number}", summary, Source, compute) { Objectives = 2, DefaultDimension = dimension, LeastDimension = 2 };

    private static void Set(Span<double> f, double first, double g, Func<double, double, double> h) =>
        (f[0], f[1]) = (first, g * h(first, g));

    private static double Convex(double first, double g) => 1 - Math.Sqrt(first / g);

    private static double Concave(double first, double g) => 1 - (first / g * (first / g));

    private static double Broken(double first, double g) => Convex(first, g) - (first / g * Math.Sin(10 * Math.PI * first));

    private static double Rugged(ReadOnlySpan<double> unit)
    {
        var g = 1.0;
        foreach (var value in unit)
        {
            var x = (10 * value) - 5;
            g += 10 + (x * x) - (10 * Math.Cos(4 * Math.PI * x));
        }

        return g;
    }

    private static void Deceptive(Span<double> x, Span<double> f)
    {
        var g = 0;
        for (var first = FirstBits; first < x.Length; first += GroupBits)
        {
            g += x.Slice(first, GroupBits).Count(1.0) is < GroupBits and var ones ? 2 + ones : 1;
        }

        f[0] = 1 + x[..FirstBits].Count(1.0);
        f[1] = g / f[0];
    }
}
