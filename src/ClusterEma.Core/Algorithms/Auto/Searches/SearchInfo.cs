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

    /// <summary>The evaluations that it gets before any race or wave, out of those that are left.</summary>
    public Func<ProblemTraits, long, long> Opening { get; init; } = (_, _) => 0;

    /// <summary>Whether it also opens where <see cref="AnnealingSearch.Leads"/>.</summary>
    public bool OpensAnyProblem { get; init; }

    /// <summary>For a local search, the evaluations that it gets in a race that has room for so many.</summary>
    public Func<ProblemTraits, long, long> Trial { get; init; } = (_, _) => 0;

    /// <summary>For a global search, its part of the first wave.</summary>
    public Func<ProblemTraits, WaveShare> Share { get; init; } = _ => default;

    /// <summary>
    /// For a search that builds on elites, the part of the waves' budget that all islands spend on it after the first wave.
    /// </summary>
    public Func<ProblemTraits, double> Recombining { get; init; } = _ => 0;

    /// <summary>Whether in a wave it begins at the run's best point, and not at a random one.</summary>
    public bool BuildsOnBest { get; init; }

    /// <summary>The most evaluations over which it can average noise out, to find an <see cref="Algorithm.Recommended"/> point.</summary>
    public long MostAveraged { get; init; }

    /// <summary>The search that uses the workers which it leaves free: by default itself with another seed, or else none.</summary>
    public Func<SearchInfo, SearchInfo?> Beside { get; init; } = search => search;

    /// <summary>Whether islands can each work on a part of the variables.</summary>
    public bool IsDivisible { get; init; }

    public int Number => Name.Number;

    public static Parameter SwitchFor(string name, string description) => new(name, 1, 0, 1, description, IsWhole: true);

    public bool IsAllowedOn(ProblemTraits problem) => problem.IsOn(Switch.Name) && Suits(problem);

    public double RecombiningOn(ProblemTraits problem) => problem.IsOn("recombine") && IsAllowedOn(problem) ? Recombining(problem) : 0;
}
