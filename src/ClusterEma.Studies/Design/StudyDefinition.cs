namespace ClusterEma.Studies.Design;

/// <summary>A study as the user states it. <see cref="StudyOption.All"/> explains each part.</summary>
internal sealed record StudyDefinition
{
    public string? Name { get; init; }

    public IReadOnlyList<string> Problems { get; init; } = [];

    public IReadOnlyList<int> Dimensions { get; init; } = [];

    public IReadOnlyList<string> Algorithms { get; init; } = [];

    public int Runs { get; init; } = 25;

    public long? EvaluationsPerVariable { get; init; }

    public long? Shift { get; init; }

    public bool CentreBias { get; init; }

    public double? Precision { get; init; }

    public double Alpha { get; init; } = 0.05;

    public IReadOnlyList<string> StartFiles { get; init; } = [];

    public string? Out { get; init; }

    /// <summary>What all runs share. Its seed is that of each first run.</summary>
    public RunOptions Options { get; init; } = new();
}
