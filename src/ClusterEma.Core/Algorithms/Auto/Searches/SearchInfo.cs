namespace ClusterEma.Algorithms.Auto.Searches;

/// <summary>A search's part of a wave: its weight beside the others', and its place in the order in which they get islands.</summary>
internal readonly record struct WaveShare(double Weight, int Place);

/// <summary>A search's entry in <see cref="SearchRegistry"/>.</summary>
/// <param name="Name">Its names in histories and for users.</param>
/// <param name="Switch">The parameter of <c>auto</c> that turns it off.</param>
/// <param name="Create">Makes the algorithm for a task.</param>
internal sealed record SearchInfo(SearchName Name, Parameter Switch, Func<AlgorithmSetup, SearchTask, Algorithm> Create)
{
    /// <summary>Whether it can work on such a problem at all.</summary>
    public Func<ProblemTraits, bool> Suits { get; init; } = _ => true;

    /// <summary>Its part of a wave on such a problem; none where it only serves another stage.</summary>
    public Func<ProblemTraits, WaveShare> Share { get; init; } = _ => default;

    /// <summary>Whether in a wave it begins at the run's best point, and not at a random one.</summary>
    public bool BuildsOnBest { get; init; }

    /// <summary>Whether it is a local search that takes part in the race on many variables.</summary>
    public bool Races { get; init; }

    public int Number => Name.Number;

    public static Parameter SwitchFor(string name, string description) => new(name, 1, 0, 1, description, IsWhole: true);

    public bool IsAllowedOn(ProblemTraits problem) => problem.IsOn(Switch.Name) && Suits(problem);
}
