using ClusterEma.Algorithms.Evolution;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Auto.Searches;

/// <summary>What is known of a problem and its budget, from which each search says whether it suits them.</summary>
internal sealed class ProblemTraits(AlgorithmSetup setup)
{
    public const int LargestSmall = 15;
    private const int FewValues = 16;

    private long _budget;
    private int _races;
    private bool _isWorthModels;
    private bool _hasSwept;

    public AlgorithmSetup Setup => setup;

    /// <summary>The evaluations that the plan is made for: what the opening left of the run's, or of one of its rounds.</summary>
    public long Budget { get => _budget; set => _budget = value; }

    /// <summary>How many races this plan has had.</summary>
    public int Races { get => _races; set => _races = value; }

    /// <summary>Null until a probe has run.</summary>
    public Structure? Structure { get; set; }

    /// <summary>Whether calls are few or costly enough to spend a millisecond on choosing each, in the first round.</summary>
    public bool IsWorthModels { get => _isWorthModels; set => _isWorthModels = value; }

    public Pilots Pilots { get; } = new();

    /// <summary>Whether each variable has had its line search. A second would find the same.</summary>
    public bool HasSwept { get => _hasSwept; set => _hasSwept = value; }

    /// <summary>Whether the cost looked like a sum over blocks, which nothing optimizes faster than one block at a time.</summary>
    public bool IsSeparable => Structure?.Block > 0 && !IsConstrained;

    /// <summary>That only decides the first race. In later ones all start level.</summary>
    public bool BetsOnBlocks => IsSeparable && Races == 0;

    public double TrialShare => IsLarge || BetsOnBlocks ? Shares.LargeTrial : Shares.Trial;

    public int Dimension => setup.Box.Dimension;

    /// <summary>Evaluations count for less where many are in flight together.</summary>
    public double PerVariable => Budget / Math.Sqrt(setup.Widening) / Dimension;

    public bool IsScarce => PerVariable < Shares.Modest;

    public bool IsAmple => PerVariable >= Shares.Ample;

    public bool IsSmall => Dimension <= LargestSmall;

    /// <summary>Too many variables for dense matrices, and for a population to cover.</summary>
    public bool IsLarge => Dimension > CmaStart.LargestFull;

    public bool HasContinuous { get; } = Enumerable.Range(0, setup.Box.Dimension).Any(i => setup.Box.Step(i) == 0);

    /// <summary>How many variables are on a grid.</summary>
    public int Discrete { get; } = Enumerable.Range(0, setup.Box.Dimension).Count(i => setup.Box.Step(i) > 0);

    /// <summary>Whether most of those have too few values for a distance between them to mean much.</summary>
    public bool HasFewValues { get; } =
        Enumerable.Range(0, setup.Box.Dimension).Where(i => setup.Box.Step(i) > 0).Sum(i => setup.Box.Cells(i) <= FewValues ? 1 : -1) > 0;

    public bool HasChoices => 2 * setup.Box.Choices.Count > Discrete;

    public bool HasOrderings => setup.Box.Orderings.Length > 0;

    public bool HasWideBounds { get; } = Magnitudes.AreUnknown(setup.Box);

    public int Constraints => setup.Limits.Count;

    public bool IsConstrained => Constraints > 0;

    public bool HasEqualities => setup.Limits.HasEqualities;

    /// <summary>Whether an equality is not known to be linear, so that a population cannot be moved onto it.</summary>
    public bool HasCurvedEquality =>
        setup.Limits.IsEquality.Count(isEquality => isEquality) > (Structure?.Planes.Length ?? 0) / (setup.Box.Stride + 1);

    public bool IsOn(string parameter) => setup.Settings[parameter] != 0;

    public void Persist(Archive archive)
    {
        var structure = Structure;
        archive.Value(ref _budget);
        archive.Value(ref _races);
        archive.Value(ref _isWorthModels);
        Pilots.Persist(archive);
        archive.Value(ref _hasSwept);
        archive.Optional(ref structure, Searches.Structure.Persist);
        Structure = structure;
    }
}
