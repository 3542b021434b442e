using ClusterEma.Runs;

namespace ClusterEma.Storage;

/// <summary>
/// Runs, checkpoints and history. Every method is one transaction, may be called from any thread, may be repeated after a lost reply,
/// and fails only with a <see cref="StoreException"/>. A write under a claim that is not the run's latest fails as Held.
/// </summary>
internal abstract class RunStore : IDisposable
{
    /// <summary>How long a run or the leadership stays held after its last renewal.</summary>
    public static readonly TimeSpan Lease = TimeSpan.FromSeconds(6);

    /// <summary>Where it is, without a password.</summary>
    public abstract string Location { get; }

    /// <summary>A SQLite file or a postgres:// URL; null means EMA_STORE, or else a file in the user's data folder. Creates the tables.</summary>
    public static RunStore Open(string? location) => throw new NotImplementedException();

    /// <summary>Adds a run that nobody holds yet. False where the id is taken, and then nothing changes.</summary>
    public abstract bool Create(RunDefinition definition, RunResult initial, bool onCluster);

    public abstract StoredRun Find(string id);

    public abstract RunDefinition Definition(string id);

    public abstract History History(string id);

    /// <summary>The latest first.</summary>
    public abstract IReadOnlyList<StoredRun> List(int limit);

    /// <summary>The cluster's runs that are Interrupted, oldest first.</summary>
    public abstract IReadOnlyList<string> Orphans();

    /// <summary>
    /// Raises the attempt number and makes the run Running. It fails as Held where the run is finished or another live owner has it.
    /// Claiming a cancelled or failed run forgets the cancellation, the error and the result's stop reason.
    /// </summary>
    public abstract Claim Claim(string id, Owner owner, bool onCluster);

    /// <summary>Like <see cref="Claim(string, Owner, bool)"/>, but only while the run is unended and its last claim was this owner's.</summary>
    public abstract Claim Reclaim(string id, Owner owner);

    /// <summary>Renews the lease and records the progress. True where somebody has asked to cancel the run.</summary>
    public abstract bool Renew(Claim claim, RunProgress? progress);

    /// <summary>Replaces the checkpoint, the result so far and the history, all or nothing, and renews the lease.</summary>
    public abstract void Save(Claim claim, Checkpoint checkpoint, RunResult soFar, History history);

    public abstract Checkpoint? LoadCheckpoint(string id);

    /// <summary>Records the end and lets go. A finished run's checkpoint is dropped; a cancelled or failed one keeps it.</summary>
    public abstract void End(Claim claim, Ending ending);

    /// <summary>Lets go of an unfinished run, so that another process can take it up at once.</summary>
    public abstract void Release(Claim claim);

    /// <summary>Asks the holder to cancel. A run that nobody holds is Cancelled at once, and an ended one stays as it is.</summary>
    public abstract void RequestCancel(string id);

    /// <summary>Fails as Held while the run is Running.</summary>
    public abstract void Delete(string id);

    /// <summary>Takes or renews the leadership unless another live owner has it.</summary>
    public abstract Leadership Lead(Owner owner, string address);

    public abstract void Resign(Owner owner);

    public abstract void Dispose();
}
