using ClusterEma.Algorithms.Evolution;

namespace ClusterEma.Algorithms.Auto.Searches;

/// <summary>What is known of a problem and its budget, from which each search says whether it suits them.</summary>
internal sealed class ProblemTraits(AlgorithmSetup setup)
{
    // Evaluations per variable. Below the first, one local search is all that fits; from the second, several populations do.
    private const double Modest = 300;
    private const double Ample = 3000;

    private const int LargestSmall = 15;

    /// <summary>The evaluations that the plan is made for.</summary>
    public long Budget { get; set; }

    public Structure Structure { get; set; } = Structure.None;

    public int Dimension => setup.Box.Dimension;

    public double PerVariable => (double)Budget / Dimension;

    public bool IsScarce => PerVariable < Modest;

    public bool IsAmple => PerVariable >= Ample;

    public bool IsSmall => Dimension <= LargestSmall;

    /// <summary>Too many variables for dense matrices, and for a population to cover.</summary>
    public bool IsLarge => Dimension > CmaStart.LargestFull;

    public bool HasContinuous { get; } = Enumerable.Range(0, setup.Box.Dimension).Any(i => setup.Box.Step(i) == 0);

    public int Constraints => setup.Limits.Count;

    public bool IsConstrained => Constraints > 0;

    public bool HasEqualities => setup.Limits.HasEqualities;

    /// <summary>Whether an equality is not known to be linear, so that a population cannot be moved onto it.</summary>
    public bool HasCurvedEquality =>
        setup.Limits.IsEquality.Count(isEquality => isEquality) > Structure.Planes.Length / (setup.Box.Stride + 1);

    public bool IsOn(string parameter) => setup.Settings[parameter] != 0;
}
