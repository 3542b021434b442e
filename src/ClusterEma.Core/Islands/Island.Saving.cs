using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Islands;

// Saving and restoring.
internal sealed partial class Island
{
    /// <summary>The state of an island whose search has yet to begin, from points that another search found.</summary>
    public static byte[] StateToBeginFrom(KeptPoints kept, long origin) => Archive.Save(archive =>
    {
        archive.Format();
        PersistHead(archive, kept, origin, kept.Evaluations, hasSearch: false);
    });

    /// <summary>Between epochs only. The elite holds the migrants in flight.</summary>
    public void Persist(Archive archive) => Persist(archive, archive.Format());

    /// <summary>Between any two steps, also inside an epoch.</summary>
    public void PersistWithEpoch(Archive archive)
    {
        var (epochEnd, drains, format) = (_epochEnd, _drains, archive.Format());
        Persist(archive, format);
        archive.Value(ref epochEnd);
        _epochEnd = epochEnd;
        archive.Value(ref _epochStart);
        archive.Value(ref _failed);
        archive.Text(ref _firstFailure);
        archive.List(_improvements);
        archive.Items(_arrivals, Evaluated.Persist);
        _algorithm.PersistAssignment(archive);
        setup.Filter?.Persist(archive);
        if (format > 1)
        {
            archive.Optional(ref _repeats, (each, saved) => Repeats.Persist(each, saved, problem));
            archive.Optional(ref _tie, Tie.Persist);
            _earlierFits = problem.IsFit ? _earlierFits.Persist(archive) : _earlierFits;
        }

        if (setup.Window is { } window && format > 1)
        {
            archive.Value(ref drains);
            archive.Value(ref _inFlightAtStart);
            (window.Width, _drains) = (archive.Count(window.Width), drains);
        }
    }

    private static (KeptPoints Kept, long Origin, long BegunAt, bool HasSearch) PersistHead(
        Archive archive, KeptPoints? kept, long origin, long begunAt, bool hasSearch)
    {
        kept = KeptPoints.Persist(archive, kept);
        archive.Value(ref origin);
        archive.Value(ref begunAt);
        archive.Value(ref hasSearch);
        return (kept, origin, begunAt, hasSearch);
    }

    private void Persist(Archive archive, int format)
    {
        if (format > 1 && !PersistLasting(archive))
        {
            return;
        }

        _opening?.Persist(archive);
        if (_opening is not { IsOver: false })
        {
            _algorithm = archive.IsRestoring && _opening is not null ? createAlgorithm(_opening.Best, _origin) : _algorithm;
            _algorithm.Persist(archive);
        }

        if (format == 1)
        {
            _elite.Persist(archive);
            archive.Value(ref _evaluations);
        }

        archive.Value(ref _asked);
        archive.Value(ref _answered);
        Reserve(_asked);
        archive.Values(_fitness.AsSpan(0, _answered));
        archive.Values(_outputs.Rows(0, _answered));
        PersistPipeline(archive);
        setup.Front?.Persist(archive);
        (_epochEnd, _drains) = (Asked, false);
        if (problem.IsCostly)
        {
            archive.Value(ref _hasAnswered);
            _sampler = archive.Count(_sampler is null ? 0 : 1) == 0 ? null : _sampler ?? NewSampler();
            _sampler?.Persist(archive);
        }
    }

    // Returns whether the state of a search follows.
    private bool PersistLasting(Archive archive)
    {
        (var kept, _origin, _begunAt, var hasSearch) = PersistHead(archive, new(_elite.View(), _evaluations), _origin, _begunAt, true);
        if (archive.IsRestoring)
        {
            _elite.Replace(kept.Best);
            (_evaluations, _epochStart, _epochEnd) = (kept.Evaluations, kept.Evaluations, kept.Evaluations);
            _opening = _origin > 0 ? Opening.After(problem, kept.Best) : _opening;
            _algorithm = !hasSearch && _origin > 0 ? createAlgorithm(_opening!.Best, _origin) : _algorithm;
        }

        return hasSearch;
    }

    private void PersistPipeline(Archive archive)
    {
        if (setup.Window is { } window && !archive.IsFirstFormat)
        {
            window.Persist(archive);
            _copies = archive.Count(_copies is null ? 0 : 1) == 0 ? null : archive.IsRestoring ? NewCopies() : _copies;
            _copies?.Persist(archive);
        }
    }
}
