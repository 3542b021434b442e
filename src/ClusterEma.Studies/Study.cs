using ClusterEma.Cluster.Service;
using ClusterEma.Problems.Text;
using ClusterEma.Studies.Analysis;
using ClusterEma.Studies.Design;
using ClusterEma.Studies.Exports;
using ClusterEma.Studies.Journals;
using ClusterEma.Studies.Reports;
using ClusterEma.Studies.Trials;

namespace ClusterEma.Studies;

/// <summary>A study in its folder: makes the runs that its journal lacks, and writes the results.</summary>
internal sealed class Study : IDisposable
{
    private const string RunsFile = "runs.csv";

    private static readonly (string Name, Action<TextWriter, StudySummary> Write)[] Results =
    [
        ("summary.csv", StudyCsv.Summary), ("tests.csv", StudyCsv.Tests), ("ranks.csv", StudyCsv.Ranks),
        ("targets-reached.csv", StudyCsv.TargetsReached), ("tables.md", Typesetting.Markdown), ("tables.tex", Typesetting.Latex),
        ("report.html", (text, summary) => StudyReport.Write(summary, text)),
    ];

    private readonly StudyPlan _plan;
    private readonly StudyJournal _journal;
    private readonly string[] _warnings;

    public Study(StudyPlan plan, Action<string> notify)
    {
        _plan = plan;
        if (!File.Exists(PathOf(StudyJournal.FileName)) && FileNames.FirstOrDefault(name => Path.Exists(PathOf(name))) is { } taken)
        {
            throw new InputException($"{PathOf(taken)} exists and belongs to no study. Choose another folder.") { Option = "out" };
        }

        _journal = StudyJournal.Open(plan, notify);
        Done = plan.Total - Missing().Count();
        _warnings = [.. ProblemWarnings(), .. RevisionWarnings()];
        Array.ForEach(_warnings, warning => notify($"warning: {warning}"));
    }

    public static IEnumerable<string> FileNames => Results.Select(result => result.Name).Prepend(RunsFile);

    public int Done { get; private set; }

    /// <summary>Progress is the runs done and their total. However it ends, <c>runs.csv</c> then holds every finished run.</summary>
    public async Task<StudySummary> RunAsync(ITrialHost host, Action<int, int>? progress, CancellationToken cancellation)
    {
        try
        {
            progress?.Invoke(Done, _plan.Total);
            if (Done < _plan.Total)
            {
                // They would no longer agree with runs.csv.
                Array.ForEach(Results, result => File.Delete(PathOf(result.Name)));
                await RunMissingAsync(host, progress, cancellation).ConfigureAwait(false);
            }
        }
        catch
        {
            SaveRuns();
            throw;
        }

        var analysis = Task.Run(() => StudyAnalyzer.Summarize(_plan, _journal.Read), CancellationToken.None);
        await Task.WhenAll(analysis, Task.Run(SaveRuns, CancellationToken.None)).ConfigureAwait(false);
        var summary = await analysis.ConfigureAwait(false);
        summary = summary with { Notes = [.. _warnings, .. summary.Notes] };
        Array.ForEach(Results, result => Save(result.Name, text => result.Write(text, summary)));
        return summary;
    }

    public void Dispose() => _journal.Dispose();

    private async Task RunMissingAsync(ITrialHost host, Action<int, int>? progress, CancellationToken cancellation)
    {
        var underWay = new Dictionary<Trial, StudyCell>(ReferenceEqualityComparer.Instance);
        await foreach (var (trial, ending) in TrialRunner.RunAsync(Missing().Select(Begin), host, cancellation).ConfigureAwait(false))
        {
            var cell = underWay[trial];
            underWay.Remove(trial);
            _journal.Add(cell, RunRecord.Of(ending, cell.Case.Problem, cell.Case.Target));
            Done++;
            progress?.Invoke(Done, _plan.Total);
        }

        Trial Begin((StudyCell Cell, long Seed) run)
        {
            var trial = new Trial(run.Cell.Case.SourceFor(run.Seed), run.Cell.Options with { Seed = run.Seed })
            {
                Loaded = run.Cell.Case.FirstInstance is null ? run.Cell.Case.Loaded : null,
                Id = RunIds.StudyPrefix + StudyPlan.Digest([_journal.Id, run.Cell.Setup, $"{run.Seed}"]),
            };
            underWay[trial] = run.Cell;
            return trial;
        }
    }

    // Seed by seed, so that an interrupted study has as many runs of every cell, and the progress is even.
    private IEnumerable<(StudyCell Cell, long Seed)> Missing() =>
        from seed in _plan.Seeds from cell in _plan.Cells where !_journal.Has(cell, seed) select (cell, seed);

    private IEnumerable<string> ProblemWarnings() =>
        _plan.Rows.Select(row => row[0].Case).SelectMany(each => each.Problem.Warnings.Select(text => $"{each.Source.Name}: {text}"));

    private IEnumerable<string> RevisionWarnings() =>
        from cell in _plan.Cells
        from seed in _plan.Seeds
        where _journal.IsOfOtherRevision(cell, seed)
        group seed by cell.Algorithm into runs
        select $"Another revision of {runs.Key} made {runs.Count()} of its runs in this study. They count together with any that this "
            + "one makes, and their commands do not repeat them. Choose another --out to make all runs with this revision.";

    private string PathOf(string name) => Path.Combine(_plan.Folder, name);

    private void SaveRuns() => Save(RunsFile, text => StudyCsv.Runs(text, _plan, _journal));

    private void Save(string name, Action<TextWriter> write) => WholeFile.Write(PathOf(name), write);
}
