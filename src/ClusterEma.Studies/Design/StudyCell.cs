using ClusterEma.Problems.Files;
using ClusterEma.Problems.Sources;

namespace ClusterEma.Studies.Design;

/// <summary>One problem at one size, as published or shifted, loaded once for all of its runs.</summary>
internal sealed record StudyCase(ProblemSource Source, LoadedProblem Loaded, double? BestKnown, double? Target)
{
    public Problem Problem => Loaded.Problem;

    public int Dimension => Problem.Variables.Sum(variable => variable.Count);
}

/// <summary>The runs of one algorithm on one case.</summary>
/// <param name="Case">The problem.</param>
/// <param name="Algorithm">The algorithm's name, with its own parameters.</param>
/// <param name="Options">All but the seed.</param>
/// <param name="Command">The <c>ema run</c> of its runs, without the seed.</param>
/// <param name="Setup">All that decides its records beyond its <see cref="Key"/> and the seed.</param>
internal sealed record StudyCell(StudyCase Case, string Algorithm, RunOptions Options, string Command, string Setup)
{
    public string Key { get; } = FormattableString.Invariant(
        $"{Algorithm} on {Case.Source.Name} ({Case.Dimension}{(Case.Source.Shift is null ? "" : ", shifted")})");

    /// <summary>Its <see cref="StudyAlgorithm.Revision"/>.</summary>
    public int Revision { get; init; } = 1;

    public string CommandFor(long seed) => FormattableString.Invariant($"{Command} --seed {seed}");
}
