using ClusterEma.Problems.Files;
using ClusterEma.Problems.Sources;

namespace ClusterEma.Studies.Design;

/// <summary>One problem at one size, as published or shifted, loaded once for all of its runs.</summary>
internal sealed record StudyCase(ProblemSource Source, LoadedProblem Loaded, double? BestKnown, double? Target)
{
    public Problem Problem => Loaded.Problem;

    /// <summary>That of a run's score, which for a trade-off is its hypervolume.</summary>
    public Sense Sense => Problem.IsTradeOff ? Sense.Maximize : Problem.Sense;

    public int Dimension => Problem.Variables.Sum(variable => variable.Count);

    /// <summary>The least error that means anything, given the digits to which <see cref="BestKnown"/> is known.</summary>
    public double Resolution { get; init; }

    /// <summary>The instance of the run with seed 1, where each seed has an instance of its own, as is usual for BBOB.</summary>
    public long? FirstInstance { get; init; }

    /// <summary>A score as a cost, and back.</summary>
    public double Signed(double number) => Sense == Sense.Maximize ? 0 - number : number;

    // The instance follows from the seed and not from the run's number, because the journal knows a run by its seed.
    public ProblemSource SourceFor(long seed) => FirstInstance is { } first ? Source with { Shift = first + (seed - 1) } : Source;
}

/// <summary>The runs of one algorithm on one case.</summary>
/// <param name="Case">The problem.</param>
/// <param name="Algorithm">The algorithm's name, with its own parameters.</param>
/// <param name="Options">All but the seed.</param>
/// <param name="StartFiles">Where the starting points of its options came from.</param>
/// <param name="Setup">All that decides its records beyond its <see cref="Key"/> and the seed.</param>
internal sealed record StudyCell(StudyCase Case, string Algorithm, RunOptions Options, IReadOnlyList<string> StartFiles, string Setup)
{
    public string Key { get; } = FormattableString.Invariant(
        $"{Algorithm} on {Case.Source.Name} ({Case.Dimension}{(Case.Source.Shift is null ? "" : ", shifted")})");

    /// <summary>Its <see cref="StudyAlgorithm.Revision"/>.</summary>
    public int Revision { get; init; } = 1;

    public string CommandFor(long seed) =>
        FormattableString.Invariant($"{StudyCommands.Run(Case.SourceFor(seed), Options, StartFiles)} --seed {seed}");
}
