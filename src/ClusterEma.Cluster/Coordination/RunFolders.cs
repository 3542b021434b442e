using ClusterEma.Cluster.Evaluation;
using ClusterEma.Islands;
using ClusterEma.Model;

namespace ClusterEma.Cluster.Coordination;

/// <summary>
/// Chooses the folders that a run's result names, among those that its nodes have kept in all its attempts. Where the program has none
/// of its own, it holds the warning that its copies share files.
/// </summary>
internal sealed class RunFolders
{
    private const string SharedFiles = "The program's copies share files, so the search may have been misled.";

    private readonly Lock _gate = new();
    private readonly List<KeptFolder> _failures = [];
    private (KeptFolder Folder, double[] Values, Fitness Fitness)? _best;

    // Failures from before a resume come first in the list, and make room for new ones, which say more about the mended program.
    private int _earlierFailures;
    private string? _warning;

    public RunFolders(Problem problem, RunResult? earlier)
    {
        _failures.AddRange(earlier?.Folders.Where(folder => folder.Failure is not null) ?? []);
        _earlierFailures = _failures.Count;
        _warning = earlier?.Warnings.FirstOrDefault(warning => warning.StartsWith(SharedFiles, StringComparison.Ordinal));
        if (earlier is { Best: { } best } && earlier.Folders.FirstOrDefault(folder => folder.Failure is null) is { } folder)
        {
            _best = (folder, best.ToArray(), new Fitness(problem.Signed(best.Value), best.Violation));
        }
    }

    /// <summary>A fresh evaluation of the answer replaces the search's, as it does in the result.</summary>
    public void Add(KeptFolder folder, double[] values, Fitness fitness, bool isRecheck)
    {
        lock (_gate)
        {
            if (folder.Failure is null)
            {
                _best = _best is null || isRecheck || fitness.Beats(_best.Value.Fitness) ? (folder, values, fitness) : _best;
            }
            else if (!_failures.Contains(folder))
            {
                _failures.Add(folder);
                if (_failures.Count > FolderKeeper.MostFailures)
                {
                    _failures.Remove(_earlierFailures-- > 0 ? _failures[0] : folder);
                }
            }
        }
    }

    public void WarnOfShared(string[] files)
    {
        lock (_gate)
        {
            _warning ??= $"{SharedFiles} Side by side they gave the same outputs for different points, and wrote over "
                + $"{string.Join(", ", files.Select(file => $"'{file}'"))}. Give each its own folder with 'files', or use --threads 1.";
        }
    }

    /// <summary>The result with its folders. The best evaluation may be one that the result has not counted yet, and is left out.</summary>
    public RunResult In(RunResult result)
    {
        lock (_gate)
        {
            return result with
            {
                Folders = IsBestOf(result) ? [_best!.Value.Folder, .. _failures] : [.. _failures],
                Warnings = _warning is null ? result.Warnings : [.. result.Warnings.Union([_warning])],
            };
        }
    }

    private bool IsBestOf(RunResult result) =>
        _best is { } own && result.Best is { } best && Repeats.IsRepeatOf(own.Values, best.ToArray());
}
