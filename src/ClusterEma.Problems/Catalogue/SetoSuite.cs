using static System.Math;
using static ClusterEma.Problems.Catalogue.SetoLandscapes;

namespace ClusterEma.Problems.Catalogue;

/// <summary>
/// The SETO paper's F1 to F32 and peak function. It gives names and ranges only; the formulas are the variants of the benchmark that it
/// cites (Askari, Saeed and Younas 2020).
/// </summary>
internal static class SetoSuite
{
    private const string Source = "Emami 2021";

    /// <summary>F1 to F32 in order. Five are among <see cref="EmaFunctions"/>.</summary>
    public static IReadOnlyList<string> Names { get; } =
    [
        "adjiman", "bartels-conn", "brent", "bukin-6", "easom", "egg-crate", "matyas", "schaffer-4", "three-hump-camel", "zettl",
        "brown", "dixon-price", "powell-singular", "powell-sum", "rosenbrock", "schwefel-2.20", "schwefel-2.21", "schwefel-2.22-100",
        "schwefel-2.23", "sphere", "sum-squares", "xin-she-yang-3", "ackley", "alpine-1", "griewank-100", "periodic", "rastrigin",
        "salomon", "trigonometric-2", "xin-she-yang-1", "xin-she-yang-2", "xin-she-yang-4",
    ];

    /// <summary>What the paper adds to the catalogue.</summary>
    public static IReadOnlyList<CatalogueEntry> Entries { get; } =
    [
        Plane("adjiman", "A smooth slope with its minimum on an edge.", -2.02180678336, new(-1, 2, 2), new(-1, 2, 0.10578347),
            (x, y) => (Cos(x) * Sin(y)) - (x / ((y * y) + 1))),
        Plane("bartels-conn", "A bowl with creases.", 1, new(-500, 500, 0), new(-500, 500, 0),
            (x, y) => Abs((x * x) + (y * y) + (x * y)) + Abs(Sin(x)) + Abs(Cos(y))),
        Plane("brent", "A bowl with its minimum in a corner.", Exp(-200), new(-10, 10, -10), new(-10, 10, -10),
            (x, y) => Square(x + 10) + Square(y + 10) + Bell(x, y)),
        Plane("bukin-6", "Bukin 6 in the SETO paper's box, which misses the valley.", Bukin6(-5, -3), new(-15, -5, -5), new(-5, -3, -3),
            Bukin6),
        Plane("bukin-6-standard", "A sharp, curved valley with an almost level floor.", 0, new(-15, -5, -10), new(-3, 3, 1), Bukin6),
        Plane("easom", "One small hole in a plain.", -1, new(-100, 100, PI), new(-100, 100, PI),
            (x, y) => -Cos(x) * Cos(y) * Bell(x - PI, y - PI)),
        Plane("egg-crate", "A bowl with nine hollows.", 0, new(-5, 5, 0), new(-5, 5, 0),
            (x, y) => (x * x) + (y * y) + (25 * (Square(Sin(x)) + Square(Sin(y))))),
        Plane("matyas", "A flat, tilted ellipse.", 0, new(-10, 10, 0), new(-10, 10, 0),
            (x, y) => (0.26 * ((x * x) + (y * y))) - (0.48 * x * y)),
        Plane("schaffer-4", "Dense ripples with four equal minima.", 0.292578632036, new(-100, 100, 0), new(-100, 100, 1.2531318),
            (x, y) => 0.5 + ((Square(Cos(Sin(Abs((x * x) - (y * y))))) - 0.5) / Square(1 + (0.001 * ((x * x) + (y * y)))))),
        Plane("three-hump-camel", "A valley with three minima.", 0, new(-5, 5, 0), new(-5, 5, 0),
            (x, y) => (2 * x * x) - (1.05 * Square(x * x)) + (Square(x * x * x) / 6) + (x * y) + (y * y)),
        Plane("zettl", "A tilted, circular valley.", -0.003791237220, new(-5, 10, -0.02989599), new(-5, 10, 0),
            (x, y) => Square((x * x) + (y * y) - (2 * x)) + (x / 4)),
        Plane("peak", "One hill beside one hollow.", -1 / Sqrt(2 * E), new(-2, 2, -Sqrt(0.5)), new(-2, 2, 0), (x, y) => x * Bell(x, y)),
        Scalable("brown", "Squares raised to their neighbours' squares.", -1, 4, Brown, leastDimension: 2),
        new TestFunction("dixon-price", "A chained valley with a trap at 2/3.", Source, -10, 10, DixonPrice)
        {
            BestKnown = 0,
            OptimumAt = DixonPriceOptimum,
        },
        Scalable("powell-singular", "Blocks of four, singular at the minimum.", -4, 5, PowellSingular, leastDimension: 4),
        Scalable("powell-sum", "Absolute values to rising powers.", -1, 1, PowellSum),
        Scalable("schwefel-2.20", "The sum of the absolute values.", -100, 100, Unimodal.Schwefel220),
        Scalable("schwefel-2.22-100", "Schwefel 2.22 in a wider box.", -100, 100, Unimodal.Schwefel222),
        Scalable("schwefel-2.23", "The sum of tenth powers.", -10, 10, Schwefel223),
        Scalable("sum-squares", "Weighted squares.", -10, 10, SumSquares),
        Scalable("alpine-1", "Growing waves with many equal minima.", -10, 10, Alpine1),
        new TestFunction("griewank-100", "Griewank in a narrower box.", Source, -100, 100, Multimodal.Griewank) { BestKnown = 0 },
        Scalable("periodic", "A grid of equal minima, and one a little deeper.", -10, 10, Periodic, best: 0.9),
        Scalable("salomon", "Concentric ripples on a cone.", -100, 100, Salomon),
        Scalable("trigonometric-2", "A bowl with ever faster ripples.", -500, 500, Trigonometric2, best: 1, optimum: 0.9),
        new RandomPowers("xin-she-yang-1", "Rising powers with random weights.", Source) { BestKnown = 0 },
        Scalable("xin-she-yang-2", "A cone scaled by ripples.", -Tau, Tau, XinSheYang2),
        Scalable("xin-she-yang-3", "A small hole in a plateau that falls away outwards.", -20, 20, XinSheYang3, best: -1),
        Scalable("xin-she-yang-4", "A small hole among ripples that fade to 0.", -10, 10, XinSheYang4, best: -1),
    ];

    private static double Bell(double x, double y) => Exp(-(x * x) - (y * y));

    private static double Bukin6(double x, double y) => (100 * Sqrt(Abs(y - (0.01 * x * x)))) + (0.01 * Abs(x + 10));

    private static PlaneFunction Plane(
        string name, string summary, double best, Coordinate x, Coordinate y, Func<double, double, double> function) =>
        new(name, summary, Source, x, y, function) { BestKnown = best };

    private static TestFunction Scalable(
        string name, string summary, double lower, double upper, Landscape landscape,
        double best = 0, double optimum = 0, int leastDimension = 1) =>
        new(name, summary, Source, lower, upper, _ => landscape)
        {
            BestKnown = best,
            UnshiftedOptimum = optimum,
            LeastDimension = leastDimension,
        };
}
