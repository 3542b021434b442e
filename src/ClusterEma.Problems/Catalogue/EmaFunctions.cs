namespace ClusterEma.Problems.Catalogue;

/// <summary>The twelve functions of the EMA paper, in their standard forms and in its order, f1 to f12.</summary>
internal static class EmaFunctions
{
    public static IReadOnlyList<CatalogueEntry> All { get; } =
    [
        Entry("ackley", "A narrow funnel in a rippled plain.", 32, _ => Multimodal.Ackley),
        Entry("griewank", "A wide bowl with ripples that couple the variables.", 600, Multimodal.Griewank),
        Entry("penalized-1", "Slow ripples between steep walls.", 50, _ => Multimodal.Penalized1, optimum: -1),
        Entry("penalized-2", "Fast ripples between steep walls.", 50, _ => Multimodal.Penalized2, optimum: 1),
        Entry("quartic", "Weighted fourth powers, plus uniform noise from 0 to 1.", 1.28, _ => Unimodal.Quartic, isNoisy: true),
        Entry("rastrigin", "A bowl with a regular grid of deep local minima.", 5.12, _ => Multimodal.Rastrigin),
        Entry("rosenbrock", "A long, curved, narrow valley.", 30, _ => Unimodal.Rosenbrock, optimum: 1, leastDimension: 2),
        Entry("schwefel-1.2", "The squares of the running sums: a tilted ellipsoid.", 100, _ => Unimodal.Schwefel12),
        Entry("schwefel-2.21", "The largest absolute value.", 100, _ => Unimodal.Schwefel221),
        Entry("schwefel-2.22", "The sum plus the product of the absolute values.", 10, _ => Unimodal.Schwefel222),
        Entry("sphere", "The sum of squares.", 100, _ => Unimodal.Sphere),
        Entry("step", "The sum of squares of the rounded values: flat terraces.", 200, _ => Unimodal.Step),
    ];

    public static IReadOnlyList<string> Names { get; } = [.. All.Select(entry => entry.Name)];

    private static TestFunction Entry(
        string name, string summary, double bound, Func<int, Landscape> landscape,
        double optimum = 0, bool isNoisy = false, int leastDimension = 1) =>
        new(name, summary, "Ghorbani and Babaei 2014", -bound, bound, landscape)
        {
            BestKnown = 0,
            UnshiftedOptimum = optimum,
            IsNoisy = isNoisy,
            LeastDimension = leastDimension,
        };
}
