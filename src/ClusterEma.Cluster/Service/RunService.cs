using System.Collections.Concurrent;
using Akka.Actor;
using ClusterEma.Cluster.Coordination;
using ClusterEma.Cluster.Placing;
using ClusterEma.Input;
using ClusterEma.Problems.Files;
using ClusterEma.Problems.Sources;
using ClusterEma.Runs;
using ClusterEma.Storage;

namespace ClusterEma.Cluster.Service;

/// <summary>
/// Serves users in the process that has the store and the coordinator: the stored runs, overlaid with those under way here.
/// </summary>
internal sealed class RunService(RunStore store, Func<IActorRef> coordinator, WorkerRegistry registry, bool onCluster)
{
    private readonly ConcurrentDictionary<string, ActiveRun> _live = [];

    // Runs that failed in a way that the store could not record.
    private readonly ConcurrentDictionary<string, StoredRun> _unrecorded = [];
    private readonly Lock _starting = new();
    private readonly Lock _loading = new();

    /// <summary>What is done to a problem before it runs in this process.</summary>
    public Func<Problem, Problem> Prepare { get; init; } = problem => problem;

    public long MostRecordBytes { get; init; } = RecordWriter.DefaultMostBytes;

    /// <summary>Completes when every run that is here now has ended or been let go.</summary>
    public Task Idle => Task.WhenAll(_live.Values.Select(active => active.Outcome.Task));

    public IEnumerable<RunStatus> Runs => _live.Values.OrderBy(active => active.Id, StringComparer.Ordinal).Select(active =>
        new RunStatus(active.Id, active.ProblemName, active.Progress?.Evaluations ?? 0, registry.PlacementOf(active.Id), active.Attempts)
        {
            Waiting = active.Progress?.Waiting,
        });

    public static Stamp StampOf(RunPlan plan) => Stamp.Of(plan, $"ClusterEma {Build.Id}");

    /// <summary>That of a search which this build begins on this machine.</summary>
    public static RunDefinition DefinitionOf(ProblemSource source, RunPlan plan) =>
        new(source, plan) { Arithmetic = Arithmetic.Id, Revision = StampOf(plan).Sum };

    /// <summary><paramref name="admit"/> refuses a problem that may not run here.</summary>
    public StoredRun Submit(Submission submission, Action<Problem>? admit = null)
    {
        var id = RunIds.Checked(submission.Id);
        var source = submission.Loaded is null ? submission.Source.WithFiles() : submission.Source;
        var (problem, defaults) = submission.Loaded ?? Load(source);
        admit?.Invoke(problem);
        var options = submission.Options.Over(defaults);
        var threads = Planner.TakesAllThreads(options) ? ThreadsFor(problem) : (int?)null;
        var definition = DefinitionOf(source, Planner.Plan(problem, options, threads));
        CheckMemory(problem, definition.Plan);
        problem = Prepare(problem);
        var initial = new RunTracker(problem, definition.Plan).Result(id, null, 0);
        lock (_starting)
        {
            if (store.Create(definition, initial, onCluster))
            {
                var session = new StoreSession(store, store.Claim(id, Owner.New(), onCluster), isNew: true, MostRecordBytes);
                Start(problem, definition, initial, session, mayReload: submission.Loaded is null, Extension.None);
                return new StoredRun(RunState.Running, DateTimeOffset.UtcNow, onCluster, initial, null, null);
            }
        }

        var stored = store.Definition(id);
        options = options with { Seed = options.Seed ?? stored.Plan.Seed };
        var repeated = definition with { Plan = Planner.Plan(problem, options, stored.Plan.Parallel) };
        repeated = repeated with { Arithmetic = stored.Arithmetic, Revision = stored.Revision };
        return RunDefinitionJson.ToBytes(stored).AsSpan().SequenceEqual(RunDefinitionJson.ToBytes(repeated))
            ? Show(id)
            : throw new InputException($"The id '{id}' belongs to a run with another problem or other options.");
    }

    public StoredRun Resume(string id, Extension more, Action<Problem>? admit = null)
    {
        lock (_starting)
        {
            var run = store.Find(RunIds.Checked(id));
            var (isUnderWay, isRepeated) = (IsUnderWay(id), _live.GetValueOrDefault(id)?.Extension == more);
            more = more == Extension.None || (isUnderWay && isRepeated) || more.IsMetBy(store.Definition(id).Plan, run.Result.Stop)
                ? Extension.None
                : isUnderWay ? throw new InputException($"The run {id} is running. Wait for its end, or cancel it, and then give it more.")
                : more;
            if (more != Extension.None || (run.State != RunState.Finished && !isUnderWay))
            {
                TakeUp(run, more, admit);
            }
        }

        return Show(id);
    }

    /// <summary>Takes up the cluster's unfinished runs that nobody holds, and names those that cannot run here.</summary>
    public void ResumeOrphans(Action<string> log)
    {
        foreach (var id in store.Orphans().Where(id => !IsUnderWay(id) && !_unrecorded.ContainsKey(id)))
        {
            try
            {
                Resume(id, Extension.None);
            }
            catch (InputException error) when (AvailableMemory.IsTemporary(error))
            {
                // It stays an orphan, and is tried again.
                continue;
            }
            catch (Exception error) when (error is InputException or StoreException { Fault: StoreFault.Broken })
            {
                log($"Run {id} cannot be taken up: {error.Message}");
                _unrecorded[id] = store.Find(id) with { State = RunState.Failed, Error = error.Message };
            }
        }
    }

    public StoredRun Show(string id) =>
        _unrecorded.TryGetValue(id, out var failed) ? failed : WithLiveState(store.Find(RunIds.Checked(id)));

    public RunDetails Details(string id) => new(Show(id), store.Definition(id), History(id));

    public History History(string id) =>
        _live.TryGetValue(id, out var active) && !active.Outcome.Task.IsCompleted && active.History is { } live
            ? live
            : store.History(RunIds.Checked(id));

    public RecordPage Evaluations(string id, int from) => store.Record(RunIds.Checked(id), from);

    public IReadOnlyList<StoredRun> List(int limit) => [.. store.List(limit).Select(WithLiveState)];

    /// <summary>The run's state after <paramref name="wait"/>, or as soon as it ends.</summary>
    public async Task<RunUpdate> PollAsync(string id, TimeSpan wait, CancellationToken cancellation)
    {
        if (_live.TryGetValue(id, out var active))
        {
            await Task.WhenAny(active.Recorded.Task, Task.Delay(wait, cancellation)).ConfigureAwait(false);
            cancellation.ThrowIfCancellationRequested();
            var state = active.Recorded.Task.IsCompleted
                ? (await active.Outcome.Task.ConfigureAwait(false)).Ending.State
                : RunState.Running;
            return new RunUpdate(state, active.Progress);
        }

        var run = await Blocking.Run(() => Show(id)).ConfigureAwait(false);
        var update = new RunUpdate(run.State, run.Progress);
        await Task.Delay(update.IsLast ? TimeSpan.Zero : wait, cancellation).ConfigureAwait(false);
        return update;
    }

    public async Task<StoredRun> CancelAsync(string id, CancellationToken cancellation)
    {
        if (_live.ContainsKey(id))
        {
            coordinator().Tell(new CancelRun(id));
        }

        // A cluster's user is promised the cancellation even if this coordinator dies now.
        if (onCluster || !_live.ContainsKey(id))
        {
            await Blocking.Run(() => store.RequestCancel(RunIds.Checked(id))).ConfigureAwait(false);
        }

        while (await PollAsync(id, TimeSpan.FromMilliseconds(200), cancellation).ConfigureAwait(false)
            is { IsLast: false, State: var state })
        {
            if (state == RunState.Interrupted)
            {
                await Blocking.Run(() => store.RequestCancel(id)).ConfigureAwait(false);
            }
        }

        return await Blocking.Run(() => Show(id)).ConfigureAwait(false);
    }

    public void Delete(string id)
    {
        store.Delete(RunIds.Checked(id));
        _unrecorded.TryRemove(id, out _);
    }

    private void TakeUp(StoredRun run, Extension more, Action<Problem>? admit)
    {
        var definition = store.Definition(run.Id);
        Arithmetic.CheckResume(run.Id, definition.Arithmetic);
        var problem = Load(definition.Source).Problem;
        admit?.Invoke(problem);
        var extended = more == Extension.None ? null : RunExtender.Extend(store, problem, definition, run, more);
        definition = extended?.Definition ?? definition;
        if (extended?.Restart is null && RunUpgrader.CatchUp(store, problem, definition, run.Result) is { } restart)
        {
            extended = new ExtendedRun(run.Result, definition, restart);
        }

        // On a cluster, nodes with more memory may yet join.
        if (!onCluster)
        {
            CheckMemory(problem, definition.Plan);
        }

        problem = Prepare(problem);
        var claim = extended is null ? store.Claim(run.Id, Owner.New(), onCluster) : store.Extend(extended, Owner.New(), onCluster);
        var earlier = extended?.Restart?.SoFar ?? run.Result with { Stop = null };
        Start(problem, definition, earlier, new StoreSession(store, claim, isNew: false, MostRecordBytes), mayReload: true, more);
    }

    // One at a time, so that each sees how much memory the others have left.
    private LoadedProblem Load(ProblemSource source)
    {
        lock (_loading)
        {
            return source.Load();
        }
    }

    private void CheckMemory(Problem problem, RunPlan plan)
    {
        Worker[] workers = [.. registry.Workers.Where(worker => worker.AllowsCode || !problem.RunsCode)];
        if (registry.Memory.Shortage(MemoryEstimate.NeedOf(problem, plan, isStored: true), workers) is { } shortage)
        {
            throw new InputException($"{shortage} {MemoryEstimate.Advice}");
        }
    }

    private byte[] ForOtherNodes(RunDefinition definition) => onCluster ? RunDefinitionJson.ToBytes(definition) : [];

    private (Problem, byte[]) Reload(string id)
    {
        var definition = store.Definition(id);
        return (Prepare(Load(definition.Source).Problem), ForOtherNodes(definition));
    }

    // In one process the engine may start only with the first run.
    private int ThreadsFor(Problem problem)
    {
        coordinator();
        return registry.Helpers(problem.RunsCode).Sum(worker => worker.Threads);
    }

    private bool IsUnderWay(string id) => _live.TryGetValue(id, out var active) && !active.Recorded.Task.IsCompleted;

    private StoredRun WithLiveState(StoredRun run) =>
        _unrecorded.TryGetValue(run.Id, out var failed) ? run with { State = RunState.Failed, Error = failed.Error }
        : run.State is RunState.Running or RunState.Interrupted && _live.TryGetValue(run.Id, out var active)
            && !active.Outcome.Task.IsCompleted
            ? run with { State = RunState.Running, Progress = active.Progress ?? run.Progress }
        : run;

    private void Start(Problem problem, RunDefinition definition, RunResult earlier, StoreSession session, bool mayReload, Extension more)
    {
        var (id, created) = (earlier.Id, DateTimeOffset.UtcNow);
        var active = new ActiveRun(id, problem, definition.Plan)
        {
            Store = session,
            Extension = more,
            Stamp = StampOf(definition.Plan),
            Earlier = earlier,
            KeepsFolders = !id.StartsWith(RunIds.StudyPrefix, StringComparison.Ordinal),
            Definition = ForOtherNodes(definition),
            Reload = mayReload ? () => Reload(id) : null,
        };
        _unrecorded.TryRemove(id, out _);
        _live[id] = active;
        active.Outcome.Task.ContinueWith(
            ended =>
            {
                if (ended.Result is { IsStored: false, Ending: var ending })
                {
                    _unrecorded[id] = new StoredRun(ending.State, created, onCluster, ending.Result, null, ending.Error);
                }

                _live.TryRemove(KeyValuePair.Create(id, active));
                active.Recorded.SetResult();
            },
            TaskScheduler.Default);
        coordinator().Tell(active);
    }
}
