using ClusterEma.Islands;
using ClusterEma.Objectives;
using ClusterEma.Runs;
using ClusterEma.State;
using ClusterEma.Stepping;

namespace ClusterEma;

/// <summary>
/// A run whose loop is yours: ask for points, evaluate them in any way, and tell their values. It starts no thread and reads no clock,
/// and gives the result that <c>Optimizer</c> gives for the same problem, options and seed. One thread uses an instance at a time.
/// </summary>
public sealed class AskTell
{
    private readonly Problem _problem;
    private readonly RunPlan _plan;
    private readonly Island[] _islands;
    private readonly Rule[] _rules;
    private RunTracker _tracker;
    private Candidate[]? _asked;

    // Set while points that a search of an earlier revision handed out wait for their values. Today's begins after them.
    private Handover? _handover;
    private Exception? _fault;

    /// <summary>Begins a run. The problem's own objective is never called, so it may be <see cref="Objective.External"/>.</summary>
    /// <exception cref="InputException">An option is wrong for this problem, or is <see cref="RunOptions.Time"/>.</exception>
    public AskTell(Problem problem, RunOptions? options = null)
        : this(problem, PlanOf(problem, options ?? new RunOptions())) => BeginEpoch();

    private AskTell(Problem problem, RunPlan plan)
    {
        (_problem, _plan, _tracker, _rules) = (problem, plan, new RunTracker(problem, plan), problem.Rules);
        _islands = [.. Enumerable.Range(0, plan.Islands).Select(island => plan.CreateIsland(problem, island))];
    }

    /// <summary>Whether a stop rule holds.</summary>
    public bool IsDone => _tracker.Stop is not null;

    /// <summary>The run so far. It has no <see cref="RunResult.Id"/>, and its <see cref="RunResult.Seconds"/> are 0.</summary>
    public RunResult Result => Tally.Result("", _tracker.Stop, 0);

    private RunTally Tally => _handover?.Tally ?? (IsDone ? _tracker.Tally : _tracker.Including(Reports()));

    /// <summary>
    /// Goes on from what <see cref="Save"/> gave, exactly as the saved run would have. Where the algorithm has changed since, the run keeps
    /// its best points, its count and the points that wait for their values, and <see cref="RunResult.Warnings"/> says so.
    /// </summary>
    /// <param name="state">The saved bytes.</param>
    /// <param name="problem">The problem of the saved run.</param>
    /// <param name="options">Its options; the seed may be left out.</param>
    /// <exception cref="InputException">The bytes are damaged or of a newer version, or the problem or the options differ.</exception>
    public static AskTell Restore(ReadOnlySpan<byte> state, Problem problem, RunOptions? options = null)
    {
        var saved = SavedRun.Read(state);
        var plan = PlanOf(problem, (options ?? new RunOptions()) with { Seed = options?.Seed ?? saved.Seed, IsRestored = true });
        saved.Check(problem, plan);
        try
        {
            return saved.Version == 1 ? RestoreFirstVersion(saved.State, problem, plan) : Restore(saved.State, problem, plan);
        }
        catch (Exception error) when (error is InvalidDataException or EndOfStreamException)
        {
            throw new InputException("The saved state does not fit this run's algorithms. Another build may have written it.", error);
        }
    }

    /// <summary>
    /// The points to evaluate next: the waiting batch of every island. They stay the same until they are told. There are none only where
    /// the run has just ended, because it finds no point that is new and meets the constraints that are checked first.
    /// </summary>
    /// <exception cref="InvalidOperationException">The run is done.</exception>
    public IReadOnlyList<Candidate> Ask()
    {
        if (IsDone)
        {
            throw new InvalidOperationException($"The run is done ({_tracker.Stop}), so there is nothing to ask. Check IsDone first.");
        }

        if (_handover is not null)
        {
            return [.. _asked!];
        }

        var (space, asked) = (_problem.Space, new List<Candidate>());
        for (Settle(); asked.Count == 0 && !IsDone; Settle())
        {
            Step((in points, in _) =>
            {
                for (var i = 0; i < points.Count; i++)
                {
                    asked.Add(new Candidate(space, points.AreValues ? points[i].ToArray() : space.Decode(points[i])));
                }

                return 0;
            });
        }

        _asked = [.. asked];
        return asked;
    }

    /// <summary>Gives one value for each point of <see cref="Ask"/>, in order. NaN or an infinity marks a failed evaluation.</summary>
    /// <exception cref="InvalidOperationException">No points are waiting.</exception>
    /// <exception cref="InputException">The count is wrong, or constraints need outputs. The points go on waiting.</exception>
    public void Tell(IEnumerable<double> values) => Tell(values.Select(value => new Response(value)));

    /// <summary>Gives one response for each point of <see cref="Ask"/>, in order.</summary>
    /// <exception cref="InvalidOperationException">No points are waiting.</exception>
    /// <exception cref="InputException">The count is wrong, or an output is missing. The points go on waiting.</exception>
    public void Tell(IEnumerable<Response> responses)
    {
        var asked = _asked ?? throw new InvalidOperationException("No points are waiting for their values. Call Ask before each Tell.");
        var told = Checked([.. responses], asked.Length);
        var next = 0;
        _asked = null;
        BatchRunner answer = (in points, in outputs) =>
        {
            for (var i = 0; i < points.Count; i++, next++)
            {
                Rule.Record(_rules, asked[next], told[next], outputs, i);
                _problem.Complete([.. asked[next]], outputs.Row(i));
            }

            return points.Count;
        };
        if (_handover is { } handover)
        {
            Guard(() => GoOnFrom(handover.Answered(_problem, _plan, answer)));
            return;
        }

        Step(answer);
        Settle();
    }

    /// <summary>The whole state, also between an <see cref="Ask"/> and its Tell. Of an exception it keeps the message only.</summary>
    /// <exception cref="NotSupportedException">A <see cref="SearchAlgorithm"/> does not implement saving.</exception>
    public byte[] Save() => SaveAs(Stamp.Of(_plan, Stamp.CoreBuild));

    internal byte[] SaveAs(Stamp stamp)
    {
        ThrowIfFaulted();
        var (handover, hasSearch, isOfFirstRelease) = (_handover ?? ToHandover(), _handover is null, _problem.IsOfFirstRelease);
        return SavedRun.Of(_problem, _plan, Archive.Save(archive =>
        {
            stamp.Write(archive);
            archive.Value(ref isOfFirstRelease);
            handover.Persist(archive);
            archive.Value(ref hasSearch);
            if (hasSearch)
            {
                Persist(archive);
            }
        })).ToBytes();
    }

    private static AskTell Restore(byte[] state, Problem problem, RunPlan plan) => Archive.Read(state, archive =>
    {
        var (note, isOfFirstRelease, hasSearch) = (Stamp.Read(archive, plan).ChangesUntil(plan), false, false);
        archive.Value(ref isOfFirstRelease);
        var run = new AskTell(isOfFirstRelease ? problem.AsFirstRelease() : problem, plan);
        var handover = new Handover(new RunTally(run._problem, plan) { Notes = note is null ? [] : [note] }, [], []);
        handover.Persist(archive);
        archive.Value(ref hasSearch);
        if (hasSearch && note is null)
        {
            run.Persist(archive);
        }
        else
        {
            run.GoOnFrom(handover);
        }

        return run;
    });

    // Version 1 has the points that were handed out only inside the algorithms' states. So an algorithm whose revision is raised must
    // still be able to read that version's layout, as far as its waiting batch.
    private static AskTell RestoreFirstVersion(byte[] state, Problem problem, RunPlan plan)
    {
        var run = new AskTell(problem.AsFirstRelease(), plan);
        Archive.Restore(state, run.Persist);
        if (Stamp.First(plan).ChangesUntil(plan) is { } note)
        {
            var handover = run.ToHandover();
            handover.Tally.Notes = [note];
            run.GoOnFrom(handover);
        }

        return run;
    }

    private static RunPlan PlanOf(Problem problem, RunOptions options) => options switch
    {
        { Time: not null } =>
            throw new InputException("AskTell reads no clock, so it takes no Time. Set Evaluations, and leave your loop when time is up."),
        { Async: true } => throw new InputException("AskTell is told all values together, so it takes no Async. Set Parallel instead."),
        { Parallel: RunOptions.AllThreads } => throw new InputException("AskTell has no threads to count. Set Parallel to a number."),
        _ => Planner.PlanHere(problem, options),
    };

    private Response[] Checked(Response[] told, int expected)
    {
        if (told.Length != expected)
        {
            throw new InputException($"Tell got {told.Length} values, but {expected} points are waiting.");
        }

        foreach (var (index, response) in told.Index())
        {
            try
            {
                var value = response?.Value ?? throw new InputException("The response is null.");
                response.CheckAgainst(_problem.Layout);
                foreach (var rule in _rules.Where(rule => rule.Measure is null && double.IsFinite(value)))
                {
                    _ = response[rule.Name];
                }
            }
            catch (InputException error)
            {
                throw new InputException($"Point {index + 1} of {expected}: {error.Message}", error);
            }
        }

        return told;
    }

    private Handover ToHandover() =>
        new(Tally, [.. _islands.Select(island => island.Kept)], [.. (_asked ?? []).Select(point => point.AsSpan().ToArray())]);

    private void GoOnFrom(Handover handover)
    {
        (_handover, _asked) = handover.HandedOut.Count > 0
            ? (handover, [.. handover.HandedOut.Select(values => new Candidate(_problem.Space, values))])
            : ((Handover?)null, (Candidate[]?)null);
        if (_handover is not null)
        {
            _tracker = new RunTracker(_problem, _plan);
            return;
        }

        (_tracker, var states) = Resumption.Afresh(_problem, _plan, handover.Tally, handover.Islands);
        for (var i = 0; i < _islands.Length; i++)
        {
            _islands[i] = _plan.CreateIsland(_problem, i);
            Archive.Restore(states[i], _islands[i].Persist);
        }

        if (!IsDone)
        {
            BeginEpoch();
        }
    }

    private IslandReport[] Reports() => Array.ConvertAll(_islands, island => island.Report());

    // Does all that needs no value: takes the results that are due, fills the windows, and closes the epochs that are over.
    private void Settle() => Guard(() =>
    {
        while (!IsDone)
        {
            if (Array.TrueForAll(_islands, island => island.IsEpochOver))
            {
                _tracker.Close(Reports());
                if (!IsDone)
                {
                    BeginEpoch();
                }
            }
            else if (!Array.Exists(_islands, island => island.AdvanceWindow()))
            {
                return;
            }
        }
    });

    private void BeginEpoch()
    {
        var (routes, orders) = (_plan.RoutesInto(_tracker.Epoch), _tracker.Orders());
        var emigrants = Array.ConvertAll(_islands, island => island.Emigrants());
        foreach (var (i, island) in _islands.Index())
        {
            island.BeginEpoch(orders[i], routes.Sources[i].SelectMany(source => emigrants[source]));
        }
    }

    private void Step(BatchRunner runner) =>
        Guard(() => Array.ForEach(Array.FindAll(_islands, island => !island.IsEpochOver), island => island.Advance(runner)));

    // An algorithm that throws leaves some islands a step ahead of the others.
    private void Guard(Action step)
    {
        ThrowIfFaulted();
        try
        {
            step();
        }
        catch (Exception error)
        {
            _fault = error;
            throw;
        }
    }

    private void ThrowIfFaulted()
    {
        if (_fault is not null)
        {
            throw new InvalidOperationException("An algorithm has failed, so the run cannot go on. Result has its best point.", _fault);
        }
    }

    private void Persist(Archive archive)
    {
        _tracker.Persist(archive);
        Array.ForEach(_islands, island => island.PersistWithEpoch(archive));
        var isWaiting = _asked is not null;
        archive.Value(ref isWaiting);
        if (archive.IsRestoring && isWaiting && !IsDone)
        {
            Ask();
        }
    }
}
