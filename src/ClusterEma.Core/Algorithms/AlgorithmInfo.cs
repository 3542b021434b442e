namespace ClusterEma.Algorithms;

/// <summary>An algorithm's entry in the registry. <paramref name="Source"/> is the publication that it follows.</summary>
internal sealed record AlgorithmInfo(
    string Name, string Summary, string Source, IReadOnlyList<Parameter> Parameters, Func<AlgorithmSetup, Algorithm> Create)
{
    /// <summary>
    /// Raised with every change to the points that it asks for or to what it saves. A state of another revision is never read: the run
    /// goes on from its best points.
    /// </summary>
    public int Revision { get; init; } = 1;

    /// <summary>Whether it can search a trade-off.</summary>
    public bool FindsFronts { get; init; }

    /// <summary>What divides the epochs between the islands that run it.</summary>
    public SchedulerInfo Scheduler { get; init; } = EvenSplit.Info;

    /// <summary>Throws where parameters that are each in range contradict one another.</summary>
    public Action<Settings> Check { get; init; } = _ => { };

    /// <summary>
    /// For a search that can be steady: how many points it keeps in flight by default, given its budget. Null for one that has a whole
    /// population in flight.
    /// </summary>
    public Func<Settings, long, int>? DefaultInFlight { get; init; }

    /// <summary>How many points the algorithm holds for each member of its population.</summary>
    public int RowsPerMember { get; init; } = 1;

    /// <summary>Each parameter under both keys that set it: its name alone, and after the algorithm's.</summary>
    public IEnumerable<(string Key, Parameter Parameter)> Keys =>
        Parameters.SelectMany(parameter => new[] { (parameter.Name, parameter), ($"{Name}.{parameter.Name}", parameter) });
}
