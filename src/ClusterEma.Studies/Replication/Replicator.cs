using ClusterEma.Problems.Sources;
using ClusterEma.Studies.Trials;

namespace ClusterEma.Studies.Replication;

/// <summary>Reruns experiments. Run r of a cell has the seed r, and its shifted version also the shift r.</summary>
internal static class Replicator
{
    public const int QuickRuns = 3;

    /// <summary>Every distinct trial of an experiment, each beside the cell's trial that it was made from.</summary>
    public static IEnumerable<(Trial Pattern, Trial Trial)> Trials(Experiment experiment, int runs) =>
        from cell in experiment.Tables.SelectMany(table => table.Cells).DistinctBy(cell => cell.Trial)
        from run in Enumerable.Range(1, runs)
        from shift in cell.Shifts ? new long?[] { null, run } : [null]
        let source = ProblemSource.Resolve(cell.Trial.Source.Name, cell.Trial.Source.Dimension, shift)
        select (cell.Trial, new Trial(source, cell.Trial.Options with { Seed = run }));

    /// <summary>Without <paramref name="runs"/> it takes the paper's number. Progress is the trials done and their total.</summary>
    public static async Task<Findings> RunAsync(
        Experiment experiment, int? runs, ITrialHost host, Action<int, int>? progress, CancellationToken cancellation)
    {
        if (experiment.SkipReason is not null)
        {
            return new Findings(experiment, 0, new Dictionary<Table, Figure[]>());
        }

        var count = runs ?? experiment.PaperRuns;
        var patterns = Trials(experiment, count).ToDictionary(entry => entry.Trial, entry => entry.Pattern);
        var ended = new List<(Trial Trial, RunResult Result)>();
        await foreach (var (trial, ending) in TrialRunner.RunAsync(patterns.Keys, host, cancellation).ConfigureAwait(false))
        {
            ended.Add((trial, ending.Result));
            progress?.Invoke(ended.Count, patterns.Count);
        }

        // A sum's last digits depend on its order, and the order of ending on the threads.
        var results = ended.OrderBy(run => run.Result.Seed)
            .ToLookup(run => (patterns[run.Trial], run.Trial.Source.Shift is not null), run => run.Result);
        return new Findings(experiment, count, experiment.Tables.ToDictionary(table => table, Measured));

        Figure[] Measured(Table table) => [.. table.Cells.Select(cell => new Figure(
            cell,
            table.Measure(cell, [.. results[(cell.Trial, false)]]),
            cell.Shifts ? table.Measure(cell, [.. results[(cell.Trial, true)]]) : null))];
    }
}
