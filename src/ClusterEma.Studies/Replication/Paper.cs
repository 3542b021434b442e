using ClusterEma.Studies.Trials;

namespace ClusterEma.Studies.Replication;

/// <summary>A publication and its experiments. <paramref name="Source"/> is the credit for every published figure in them.</summary>
internal sealed record Paper(string Name, string Source, IReadOnlyList<Experiment> Experiments);

/// <summary>Trials under one protocol, the tables made of them, and what the paper concludes. Tables may share a trial.</summary>
internal sealed record Experiment(string Name, string Protocol, int PaperRuns, IReadOnlyList<Table> Tables, IReadOnlyList<Claim> Claims)
{
    /// <summary>Whether quick mode leaves it out.</summary>
    public bool IsLong { get; init; }

    /// <summary>Why it cannot run here, if it cannot.</summary>
    public string? SkipReason { get; init; }
}

/// <summary>Cells that are measured alike. <paramref name="Digits"/> is how many significant digits tell them apart.</summary>
internal sealed record Table(string Title, Measure Measure, IReadOnlyList<Cell> Cells, int Digits = 2);

/// <summary>One figure. <paramref name="Trial"/> lacks its seed; <paramref name="Published"/> is null where the paper has none.</summary>
internal sealed record Cell(string Row, string Column, Trial Trial, double? Published = null)
{
    public const double Negligible = Design.StudyPlan.Negligible;

    /// <summary>How much worse than the published figure ours may be and still reach it.</summary>
    public double Slack { get; init; } = Negligible;

    /// <summary>Whether the trial is also run with its optimum shifted.</summary>
    public bool Shifts { get; init; } = true;

    public Sense Sense { get; init; }

    public string Label => $"{Row} {Column}".TrimEnd();

    public bool IsReachedBy(double? figure) => Sense == Sense.Minimize ? figure <= Published + Slack : figure >= Published - Slack;
}
