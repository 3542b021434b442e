namespace ClusterEma.Problems.Catalogue.Lsgo;

/// <summary>The function that is summed over blocks.</summary>
internal enum Basis
{
    Elliptic,
    Rastrigin,
    Ackley,
    Schwefel,
    Rosenbrock,
    Sphere,
}

/// <summary>A function of the CEC 2013 large-scale suite: rotated blocks of shuffled variables, and the rest unrotated.</summary>
internal sealed record LsgoDefinition(int Number, Basis Basis, int Blocks, string Summary)
{
    private const int Variables = 1000;

    public static IReadOnlyList<LsgoDefinition> All { get; } =
    [
        new(1, Basis.Elliptic, 0, "Elliptic; every variable on its own."),
        new(2, Basis.Rastrigin, 0, "Rastrigin; every variable on its own."),
        new(3, Basis.Ackley, 0, "Ackley; every variable on its own."),
        new(4, Basis.Elliptic, 7, "Elliptic; 7 rotated blocks and 700 single variables."),
        new(5, Basis.Rastrigin, 7, "Rastrigin; 7 rotated blocks and 700 single variables."),
        new(6, Basis.Ackley, 7, "Ackley; 7 rotated blocks and 700 other variables."),
        new(7, Basis.Schwefel, 7, "Schwefel 1.2; 7 rotated blocks and 700 single variables."),
        new(8, Basis.Elliptic, 20, "Elliptic; 20 rotated blocks."),
        new(9, Basis.Rastrigin, 20, "Rastrigin; 20 rotated blocks."),
        new(10, Basis.Ackley, 20, "Ackley; 20 rotated blocks."),
        new(11, Basis.Schwefel, 20, "Schwefel 1.2; 20 rotated blocks."),
        new(12, Basis.Rosenbrock, 0, "Rosenbrock; a chain of neighbours."),
        new(13, Basis.Schwefel, 20, "Schwefel 1.2; 20 overlapping blocks that agree.") { Overlap = 5 },
        new(14, Basis.Schwefel, 20, "Schwefel 1.2; 20 overlapping blocks that conflict.") { Overlap = 5, Conflicts = true },
        new(15, Basis.Schwefel, 0, "Schwefel 1.2; all variables interact."),
    ];

    /// <summary>The sizes that a block may have. Those of one size share a rotation.</summary>
    public static IReadOnlyList<int> BlockSizes { get; } = [25, 50, 100];

    /// <summary>How many variables a block shares with the one before it.</summary>
    public int Overlap { get; init; }

    /// <summary>Whether each block has an origin of its own, so that no point is at all of them.</summary>
    public bool Conflicts { get; init; }

    public string Name => $"lsgo-f{Number}";

    public int Dimension => Variables - (Overlap * Math.Max(0, Blocks - 1));

    public int OriginLength => Conflicts ? Variables : Dimension;

    /// <summary>The sum of the blocks' sizes.</summary>
    public int InBlocks => Blocks == 7 ? 300 : Blocks == 0 ? 0 : Variables;

    public double Bound => Basis switch { Basis.Rastrigin => 5, Basis.Ackley => 32, _ => 100 };

    /// <summary>The basis of the variables outside the blocks.</summary>
    public Basis Rest => Number == 7 ? Basis.Sphere : Basis;
}
