using System.Collections.Immutable;
using ClusterEma.Cluster.Placing;
using ClusterEma.Runs;
using ClusterEma.Storage;

namespace ClusterEma.Cluster.Coordination;

/// <summary>One attempt at a run: its first start, a recovery or a move, and why.</summary>
internal sealed record AttemptStatus(int Attempt, DateTimeOffset Started, long FromEvaluations, string Reason)
{
    /// <summary>Whether it follows a loss or an interruption. A first start or a planned move is none.</summary>
    public bool IsRecovery { get; init; }
}

/// <summary>How a run left this coordinator; Interrupted where it is somebody else's to finish.</summary>
/// <param name="Ending">The state and the result.</param>
/// <param name="IsStored">Whether the store knows all of it.</param>
internal sealed record Outcome(Ending Ending, bool IsStored)
{
    /// <summary>Whether the error is the user's to mend, as a program that cannot start is.</summary>
    public bool IsBadInput { get; init; }
}

/// <summary>A run while this coordinator has it: what its actors need, and what they publish.</summary>
internal sealed class ActiveRun(string id, Problem problem, RunPlan plan)
{
    private const int MostAttemptsShown = 20;

    private static long _lastTurn;

    private readonly long _turn = Interlocked.Increment(ref _lastTurn);
    private volatile Problem? _problem = problem;
    private volatile RunProgress? _progress;
    private volatile History? _history;
    private volatile ImmutableList<AttemptStatus> _attempts = [];

    public string Id => id;

    public string ProblemName { get; } = problem.Name;

    public bool RunsCode { get; } = problem.RunsCode;

    /// <summary>For the record, which may get its first entry while the run waits with its problem unloaded.</summary>
    public RecordColumns Columns => RecordColumns.Of(_problem ?? Reload!().Problem);

    public bool HasFolders { get; } = problem.HasFolders;

    public Problem Problem => _problem ?? throw new InvalidOperationException("The run's problem is not loaded.");

    /// <summary>Loads the problem and <see cref="Definition"/> anew. Where that is possible, a waiting run does not keep them.</summary>
    public Func<(Problem Problem, byte[] Definition)>? Reload { get; init; }

    /// <summary>False for a run that another run's objective has started, since each would wait for the other.</summary>
    public bool MayWait { get; init; } = true;

    public RunPlan Plan => plan;

    /// <summary>Null where the run is not stored.</summary>
    public StoreSession? Store { get; init; }

    /// <summary>What its checkpoints say of their writer.</summary>
    public Stamp? Stamp { get; init; }

    /// <summary>What the store had when the run was taken up.</summary>
    public RunResult? Earlier { get; init; }

    /// <summary>What it was given when it was taken up, so that a repeated request gives it no more.</summary>
    public Extension Extension { get; init; } = Extension.None;

    /// <summary>False where nobody will hear of kept folders, as in a study.</summary>
    public bool KeepsFolders { get; init; } = true;

    /// <summary>Call first while the problem is loaded.</summary>
    public RunFolders Folders => field ??= new RunFolders(Problem, Earlier);

    /// <summary>How busy its threads have been, over all attempts so far.</summary>
    public WorkerUse? Workers { get => field ?? Earlier?.Workers; set; }

    /// <summary>Whether other runs have had the same threads, so that it cannot tell how many were idle.</summary>
    public bool HasSharedThreads { get; set; }

    /// <summary>The run as JSON for other nodes.</summary>
    public byte[] Definition { get; set; } = [];

    public IProgress<RunProgress>? Observer { get; init; }

    public TaskCompletionSource<Outcome> Outcome { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

    /// <summary>Completes after <see cref="Outcome"/>, once whoever asks about the run is told of it.</summary>
    public TaskCompletionSource Recorded { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public RunProgress? Progress => _progress;

    /// <summary>A copy of the tracker's, at most a tick old.</summary>
    public History? History => _history;

    public IReadOnlyList<AttemptStatus> Attempts => _attempts;

    /// <summary>Call while the problem is loaded. Runs take their turns in the order in which their records were made.</summary>
    public MemoryRequest RequestMemory() => new(_turn, MemoryEstimate.NeedOf(Problem, plan, Store is not null)) { MayWait = MayWait };

    public void Unload()
    {
        if (Reload is not null)
        {
            (_problem, Definition) = (null, []);
        }
    }

    public Task LoadAsync() => _problem is null ? Blocking.Run(() => (_problem, Definition) = Reload!()) : Task.CompletedTask;

    public void Publish(RunProgress progress)
    {
        _progress = progress;
        try
        {
            Observer?.Report(progress);
        }
        catch (Exception error)
        {
            // The observer is the caller's code, so the caller gets its exception.
            Outcome.TrySetException(error);
        }
    }

    public void Publish(History history) => _history = history;

    public void Publish(AttemptStatus attempt) => _attempts = [.. _attempts.TakeLast(MostAttemptsShown - 1), attempt];
}
