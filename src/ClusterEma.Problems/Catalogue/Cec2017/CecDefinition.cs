using static ClusterEma.Problems.Catalogue.Cec2017.Shape;

namespace ClusterEma.Problems.Catalogue.Cec2017;

/// <summary>The basic functions of the suite.</summary>
internal enum Shape
{
    Cigar, Discus, Elliptic, Zakharov, Rosenbrock, Rastrigin, Levy, Schwefel, Ackley, Griewank, Weierstrass, Katsuura, HappyCat, HGBat,
    GrieRosen, Schaffer6, Schaffer7, Lunacek,
}

/// <summary>Basic functions that each take some tenths of one frame's coordinates. A composition weighs it by λ and σ.</summary>
internal sealed record ComponentDefinition((Shape Shape, int Tenths)[] Blocks, double Lambda = 1, double Sigma = 1)
{
    public bool IsHybrid => Blocks.Length > 1;
}

/// <summary>What a function is made of, as the organisers' code computes it.</summary>
internal sealed record CecDefinition(int Number, string Summary, ComponentDefinition[] Components)
{
    public static IReadOnlyList<CecDefinition> All { get; } =
    [
        Simple(1, Cigar, "Rotated bent cigar: a narrow ridge."),
        Simple(3, Zakharov, "Rotated Zakharov: one steep direction."),
        Simple(4, Rosenbrock, "Rotated Rosenbrock: a curved valley."),
        Simple(5, Rastrigin, "Rotated Rastrigin: a grid of local minima."),
        Simple(6, Schaffer7, "Schaffer's F7: rings of local minima."),
        Simple(7, Lunacek, "Lunacek's bi-Rastrigin: two rippled funnels."),
        Simple(8, Rastrigin, "Rotated Rastrigin again, with other data."),
        Simple(9, Levy, "Rotated Levy: a rippled bowl."),
        Simple(10, Schwefel, "Rotated Schwefel: good minima far apart."),
        .. Enumerable.Range(11, 10)
            .Select(k => new CecDefinition(k, $"Hybrid {k - 10}: a function for each group of variables.", [Mix(k)])),
        Composition(21, Of(Rosenbrock, 1, 10), Of(Elliptic, 1e-6, 20), Of(Rastrigin, 1, 30)),
        Composition(22, Of(Rastrigin, 1, 10), Of(Griewank, 10, 20), Of(Schwefel, 1, 30)),
        Composition(23, Of(Rosenbrock, 1, 10), Of(Ackley, 10, 20), Of(Schwefel, 1, 30), Of(Rastrigin, 1, 40)),
        Composition(24, Of(Ackley, 10, 10), Of(Elliptic, 1e-6, 20), Of(Griewank, 10, 30), Of(Rastrigin, 1, 40)),
        Composition(25, Of(Rastrigin, 10, 10), Of(HappyCat, 1, 20), Of(Ackley, 10, 30), Of(Discus, 1e-6, 40), Of(Rosenbrock, 1, 50)),
        Composition(26, Of(Schaffer6, 5e-4, 10), Of(Schwefel, 1, 20), Of(Griewank, 10, 20), Of(Rosenbrock, 1, 30), Of(Rastrigin, 10, 40)),
        Composition(
            27, Of(HGBat, 10, 10), Of(Rastrigin, 10, 20), Of(Schwefel, 2.5, 30), Of(Cigar, 1e-26, 40), Of(Elliptic, 1e-6, 50),
            Of(Schaffer6, 5e-4, 60)),
        Composition(
            28, Of(Ackley, 10, 10), Of(Griewank, 10, 20), Of(Discus, 1e-6, 30), Of(Rosenbrock, 1, 40), Of(HappyCat, 1, 50),
            Of(Schaffer6, 5e-4, 60)),
        Composition(29, Mix(15) with { Sigma = 10 }, Mix(16) with { Sigma = 30 }, Mix(17) with { Sigma = 50 }),
        Composition(30, Mix(15) with { Sigma = 10 }, Mix(18) with { Sigma = 30 }, Mix(19) with { Sigma = 50 }),
    ];

    public string Name => $"cec2017-f{Number}";

    public double Bias => 100 * Number;

    public bool IsShuffled => Components[0].IsHybrid;

    private static CecDefinition Simple(int number, Shape shape, string summary) => new(number, summary, [Of(shape, 1, 1)]);

    private static CecDefinition Composition(int number, params ComponentDefinition[] parts) =>
        new(number, $"Composition {number - 20}: a blend of {parts.Length} landscapes.", parts);

    private static ComponentDefinition Of(Shape shape, double lambda, double sigma) => new([(shape, 10)], lambda, sigma);

    private static ComponentDefinition Mix(int number) => new(number switch
    {
        11 => [(Zakharov, 2), (Rosenbrock, 4), (Rastrigin, 4)],
        12 => [(Elliptic, 3), (Schwefel, 3), (Cigar, 4)],
        13 => [(Cigar, 3), (Rosenbrock, 3), (Lunacek, 4)],
        14 => [(Elliptic, 2), (Ackley, 2), (Schaffer7, 2), (Rastrigin, 4)],
        15 => [(Cigar, 2), (HGBat, 2), (Rastrigin, 3), (Rosenbrock, 3)],
        16 => [(Schaffer6, 2), (HGBat, 2), (Rosenbrock, 3), (Schwefel, 3)],
        17 => [(Katsuura, 1), (Ackley, 2), (GrieRosen, 2), (Schwefel, 2), (Rastrigin, 3)],
        18 => [(Elliptic, 2), (Ackley, 2), (Rastrigin, 2), (HGBat, 2), (Discus, 2)],
        19 => [(Cigar, 2), (Rastrigin, 2), (GrieRosen, 2), (Weierstrass, 2), (Schaffer6, 2)],
        _ => [(HGBat, 1), (Katsuura, 1), (Ackley, 2), (Rastrigin, 2), (Schwefel, 2), (Schaffer7, 2)],
    });
}
