namespace ClusterEma.Studies.Replication;

/// <summary>What a cell's runs gave, as the paper has the problem and with its optimum shifted.</summary>
internal sealed record Figure(Cell Cell, double Ours, double? Shifted);

/// <summary>The figures of one experiment, over this many <paramref name="Runs"/>: none where it was skipped.</summary>
internal sealed record Findings(Experiment Experiment, int Runs, IReadOnlyDictionary<Table, Figure[]> Figures)
{
    public IEnumerable<(string Statement, Verdict Verdict)> Verdicts =>
        Runs == 0 ? [] : Experiment.Claims.Select(claim => (claim.Statement, claim.Judge(this)));

    public Figure[] this[Table table] => Figures[table];
}
