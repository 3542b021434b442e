using ClusterEma.Cluster.Evaluation;
using ClusterEma.Islands;
using ClusterEma.Model;

namespace ClusterEma.Cluster.Coordination;

/// <summary>
/// Chooses a run's kept folders among those of all its nodes and attempts. The methods return the folders that are no longer wanted.
/// </summary>
internal sealed class RunFolders
{
    private readonly Lock _gate = new();
    private readonly List<KeptFolder> _failures = [];
    private (KeptFolder Folder, double[] Values, Fitness Fitness)? _best;

    // Failures from before a resume come first in the list, and make room for new ones, which say more about the mended program.
    private int _earlierFailures;

    public RunFolders(Problem problem, RunResult? earlier)
    {
        _failures.AddRange(earlier?.Folders.Where(folder => folder.Failure is not null) ?? []);
        _earlierFailures = _failures.Count;
        if (earlier is { Best: { } best } && earlier.Folders.FirstOrDefault(folder => folder.Failure is null) is { } folder)
        {
            _best = (folder, best.ToArray(), new Fitness(problem.Signed(best.Value), best.Violation));
        }
    }

    /// <summary>A fresh evaluation of the answer replaces the search's, as it does in the result.</summary>
    public KeptFolder? Add(KeptFolder folder, double[] values, Fitness fitness, bool isRecheck)
    {
        lock (_gate)
        {
            if (folder == _best?.Folder || _failures.Contains(folder))
            {
                return null;
            }

            if (folder.Failure is not null)
            {
                return AddFailure(folder);
            }

            var former = _best;
            if (former is not null && !isRecheck && former.Value.Fitness.Beats(fitness))
            {
                return folder;
            }

            _best = (folder, values, fitness);
            return former?.Folder;
        }
    }

    /// <summary>The result with its folders. The best evaluation may be one that the result has not counted yet, and is left out.</summary>
    public RunResult In(RunResult result)
    {
        lock (_gate)
        {
            return result with { Folders = IsBestOf(result) ? [_best!.Value.Folder, .. _failures] : [.. _failures] };
        }
    }

    public KeptFolder? End(RunResult result)
    {
        lock (_gate)
        {
            return IsBestOf(result) ? null : _best?.Folder;
        }
    }

    private bool IsBestOf(RunResult result) =>
        _best is { } own && result.Best is { } best && Repeats.IsRepeatOf(own.Values, best.ToArray());

    private KeptFolder? AddFailure(KeptFolder folder)
    {
        _failures.Add(folder);
        if (_failures.Count <= FolderKeeper.MostFailures)
        {
            return null;
        }

        var unwanted = _earlierFailures-- > 0 ? _failures[0] : folder;
        _failures.Remove(unwanted);
        return unwanted;
    }
}
