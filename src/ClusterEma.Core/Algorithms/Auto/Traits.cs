using ClusterEma.Algorithms.Evolution;

namespace ClusterEma.Algorithms.Auto;

/// <summary>What the size of a problem, its constraints, its grids and its budget say about the tactics that suit it.</summary>
internal sealed class Traits(AlgorithmSetup setup)
{
    // Evaluations per variable. Below the first, one local search is all that fits; from the second, several populations do.
    private const double Modest = 300;
    private const double Ample = 3000;

    // Evaluations per variable below which measuring the slopes of a large problem does not pay.
    private const double LeastForSlopes = 60;
    private const int MostDescentConstraints = 1000;
    private const int LargestSmall = 15;

    private readonly bool _hasContinuous = Enumerable.Range(0, setup.Box.Dimension).Any(i => setup.Box.Step(i) == 0);

    public int Dimension => setup.Box.Dimension;

    /// <summary>The evaluations that the plan is made for.</summary>
    public long Budget { get; set; }

    public bool IsConstrained => setup.Limits.Count > 0;

    /// <summary>Too many variables for dense matrices, and for a population to cover.</summary>
    public bool IsLarge => Dimension > CmaStart.LargestFull;

    /// <summary>Enough for a descent to learn the curvature.</summary>
    public long DescentLength => (60L + (4L * Dimension)) * (Dimension + 8);

    public double ScoutShare => PerVariable < Modest ? 0.3 : 0.1;

    public double PolishShare => !IsOn("polish") ? 0 : PerVariable < Modest ? 0.3 : PerVariable < Ample ? 0.06 : 0.03;

    /// <summary>Whether CMA-ES can refine a point: it cannot keep to an equality.</summary>
    public bool SuitsLocalCmaes => Allows(Tactic.NarrowCmaes) && _hasContinuous && !setup.Limits.HasEqualities && !IsLarge;

    private double PerVariable => (double)Budget / Dimension;

    public bool IsOn(string part) => setup.Settings[part] != 0;

    public bool Allows(Tactic tactic) => tactic switch
    {
        Tactic.Survey => IsOn("survey"),
        Tactic.Balanced => IsOn("balanced"),
        Tactic.Oscillating => IsOn("oscillating"),
        Tactic.Lshade => IsOn("lshade"),
        Tactic.WideCmaes or Tactic.NarrowCmaes => IsOn("cmaes"),
        Tactic.Descent when IsLarge => IsOn("sqp") && _hasContinuous && !IsConstrained && PerVariable >= LeastForSlopes,
        _ => IsOn("sqp") && _hasContinuous && !IsLarge && setup.Limits.Count <= MostDescentConstraints,
    };

    /// <summary>
    /// The tactics of a wave and their weights. A small budget is not divided: half a search finds less than a whole one.
    /// </summary>
    public List<(Tactic Tactic, double Weight)> Mix(Findings findings)
    {
        var (isAmple, isSmall) = (PerVariable >= Ample, Dimension <= LargestSmall);

        // A population can be moved onto a linear equality, but only a descent follows a curved one.
        var isCurved = setup.Limits.IsEquality.Count(isEquality => isEquality) > findings.Planes.Length / (setup.Box.Stride + 1);
        (Tactic, double)[] weights = IsConstrained
            ?
            [
                (Tactic.Hopping, isCurved ? 10 : 3), (Tactic.Lshade, 4), (Tactic.Balanced, isAmple ? 2 : 0),
                (Tactic.Oscillating, findings.Lot > 0 && !isCurved ? 3 : 0),
                (Tactic.WideCmaes, isAmple && !setup.Limits.HasEqualities ? 1 : 0),
            ]
            : PerVariable < Modest ? [(Tactic.NarrowCmaes, 1)]
            : [(Tactic.Balanced, !isAmple ? 0 : isSmall ? 3 : 5), (Tactic.WideCmaes, 4), (Tactic.Hopping, isAmple && isSmall ? 1.5 : 0)];
        List<(Tactic Tactic, double Weight)> mix = [.. weights.Where(entry => entry.Item2 > 0 && Allows(entry.Item1))];
        return !_hasContinuous && !IsConstrained && Allows(Tactic.Lshade) ? [.. mix, (Tactic.Lshade, 4)]
            : mix.Count > 0 ? mix
            : [(new[] { Tactic.Lshade, Tactic.WideCmaes }.FirstOrDefault(Allows, Tactic.Balanced), 1)];
    }
}
