using System.Text;
using ClusterEma.Input;
using ClusterEma.Runs;
using ClusterEma.Storage.Databases;
using ClusterEma.Storage.Tables;

namespace ClusterEma.Storage;

/// <summary>
/// Runs, checkpoints and history. Every method is one transaction, may be called from any thread, may be repeated after a lost reply,
/// and fails only with a <see cref="StoreException"/>. A write under a claim that is not the run's latest fails as Held.
/// </summary>
internal sealed partial class RunStore : IDisposable
{
    private const int IdsToSuggestFrom = 1000;

    private readonly Database _database;

    private RunStore(Database database) => _database = database;

    /// <summary>Where it is, without a password.</summary>
    public string Location => _database.Location;

    /// <summary>
    /// A SQLite file or a postgres:// URL; null means EMA_STORE, or else a file in the user's data folder. Creates the tables.
    /// </summary>
    public static RunStore Open(string? location) => In(StoreLocation.Resolve(location));

    public static RunStore In(Database database)
    {
        try
        {
            Schema.Prepare(database);
            return new RunStore(database);
        }
        catch
        {
            database.Dispose();
            throw;
        }
    }

    /// <summary>Adds a run that nobody holds yet. False where the id is taken, and then nothing changes.</summary>
    public bool Create(RunDefinition definition, RunResult initial, bool onCluster)
    {
        var (bytes, result) = (RunDefinitionJson.ToBytes(definition), new ResultParts(initial, new History(definition.Plan.Islands)));
        return _database.Write(transaction =>
        {
            var insert = $"""
                INSERT INTO ema_runs (id, created, on_cluster, summary, checksum) VALUES (@p0, {transaction.Dialect.Now}, @p1, @p2, @p3)
                ON CONFLICT (id) DO NOTHING RETURNING number
                """;
            if (transaction.Number(insert, initial.Id, onCluster, result.Summary.Json, result.Summary.Checksum) is not { } number)
            {
                return false;
            }

            var pieces = new Pieces(transaction, number, initial.Id);
            pieces.Add(Part.Definition, bytes);
            result.Replace(pieces);
            return true;
        });
    }

    public StoredRun Find(string id) => Read(id, (run, pieces) =>
    {
        var found = run.Describe();
        return found with { Result = ResultParts.WithBest(found.Result, pieces) };
    });

    public RunDefinition Definition(string id) => Read(id, (_, pieces) => RunDefinitionJson.Read(pieces.Read(Part.Definition)));

    public History History(string id) => Read(id, (_, pieces) => ResultParts.ReadHistory(pieces));

    /// <summary>The latest first.</summary>
    public IReadOnlyList<StoredRun> List(int limit) => _database.Read(transaction =>
        RunRow.Select(transaction, "ORDER BY number DESC LIMIT @p0", Math.Max(0, limit)).ConvertAll(run => run.Describe()));

    /// <summary>The cluster's runs that are Interrupted, oldest first.</summary>
    public IReadOnlyList<string> Orphans() => _database.Read(transaction =>
        RunRow.Select(transaction, "WHERE ending IS NULL AND on_cluster = 1 ORDER BY number")
            .FindAll(run => !run.Lease.IsLive)
            .ConvertAll(run => run.Id));

    /// <summary>
    /// Raises the attempt number and makes the run Running. It fails as Held where the run is finished or another live owner has it.
    /// Claiming a cancelled or failed run forgets the cancellation, the error and the result's stop reason.
    /// </summary>
    public Claim Claim(string id, Owner owner, bool onCluster) => _database.Write(transaction =>
    {
        var run = Lock(transaction, id);
        if (run.Ending == RunState.Finished || (run.Ending is null && run.Lease.Excludes(owner)))
        {
            throw Held(run, run.Ending is null ? "is running in another process" : "has finished");
        }

        if (run.Ending is not null)
        {
            run.Update(transaction, "ending = NULL, cancel = 0, error = NULL, progress = NULL");
            run.Update(transaction, run.Summary.WithStop(id, null));
        }

        return Take(transaction, run, owner, onCluster);
    });

    /// <summary>Replaces a run's limits and claims it, also where it has finished. It fails as Held where the run has moved on.</summary>
    public Claim Extend(ExtendedRun extended, Owner owner, bool onCluster)
    {
        var (before, definition) = (extended.Before, RunDefinitionJson.ToBytes(extended.Definition));
        return _database.Write(transaction =>
        {
            var run = Lock(transaction, before.Id);
            if (run.State == RunState.Running || run.Summary.Read(run.Id).Evaluations != before.Evaluations)
            {
                throw Held(run, "is running in another process");
            }

            var (pieces, summary) = (new Pieces(transaction, run), run.Summary.WithStop(run.Id, null));
            pieces.Drop(Part.Definition, Part.Definition);
            pieces.Add(Part.Definition, definition);
            if (extended.Restart is var (checkpoint, soFar, history))
            {
                var result = new ResultParts(soFar, history);
                new CheckpointParts(checkpoint).Replace(pieces);
                result.Replace(pieces);
                summary = result.Summary;
                run.Update(transaction, "checkpoint_format = @p0", CheckpointParts.Format);
            }

            run.Update(transaction, "ending = NULL, cancel = 0, error = NULL, progress = NULL");
            run.Update(transaction, summary);
            return Take(transaction, run, owner, onCluster);
        });
    }

    /// <summary>
    /// Like <see cref="Claim(string, Owner, bool)"/>, but only while the run is unended and its last claim was this owner's.
    /// </summary>
    public Claim Reclaim(string id, Owner owner) => _database.Write(transaction => Lock(transaction, id) switch
    {
        { Ending: not null } run => throw Held(run, "has ended"),
        var run when run.Lease.Owner.Token != owner.Token => throw Held(run, "has been taken over by another process"),
        var run => Take(transaction, run, owner, run.OnCluster),
    });

    /// <summary>Renews the lease and records the progress. True where somebody has asked to cancel the run.</summary>
    public bool Renew(Claim claim, RunProgress? progress)
    {
        var json = progress is null ? null : Encoding.UTF8.GetString(JsonOutput.ToBytes(progress, RunProgressJson.Write));
        return _database.Write(transaction =>
        {
            var run = LockHeld(transaction, claim);
            run.Update(transaction, $"{Lease.Renewal(transaction)}, progress = @p0", json ?? run.Progress);
            return run.CancelAsked;
        });
    }

    /// <summary>Replaces the checkpoint, the result so far and the history, all or nothing, and renews the lease.</summary>
    public void Save(Claim claim, Checkpoint checkpoint, RunResult soFar, History history)
    {
        var (state, result) = (new CheckpointParts(checkpoint), new ResultParts(soFar, history));
        _database.Write(checkpoint.Islands.Sum(island => island.LongLength), transaction =>
        {
            var run = LockHeld(transaction, claim);
            var pieces = new Pieces(transaction, run);
            state.Replace(pieces);
            result.Replace(pieces);

            // A run may have been cancelled while its holder's lease had lapsed.
            run.Update(transaction, run.Ending is null ? result.Summary : result.Summary.WithStop(run.Id, StopReason.Cancelled));
            run.Update(transaction, $"{Lease.Renewal(transaction)}, checkpoint_format = @p0", CheckpointParts.Format);
        });
    }

    public Checkpoint? LoadCheckpoint(string id) => Read(id, (run, pieces) => run.CheckpointFormat switch
    {
        0 => null,
        > 0 and <= CheckpointParts.Format => CheckpointParts.Read(pieces),
        var other => throw _database.Failure(
            StoreFault.Broken,
            $"has a checkpoint of format {other} for run '{id}', which needs a later ClusterEma"),
    });

    /// <summary>Records the end and lets go. The checkpoint stays where the run was cancelled, failed or ran out of time.</summary>
    public void End(Claim claim, Ending ending)
    {
        var (state, result) = (RunRow.NameOf(ending.State), new ResultParts(ending.Result, ending.History));
        _database.Write(transaction =>
        {
            var run = LockLatest(transaction, claim);
            if (run.Ending is not null && run.Lease.WasReleased)
            {
                return;
            }

            var pieces = new Pieces(transaction, run);
            pieces.Drop(Part.Nodes, Part.Nodes);
            var keepsCheckpoint = ending.State != RunState.Finished || ending.Result.Stop == StopReason.Time;
            if (!keepsCheckpoint)
            {
                pieces.Drop(Part.Checkpoint);
            }

            result.Replace(pieces);
            run.Update(transaction, result.Summary);
            run.Update(
                transaction,
                "ending = @p0, error = @p1, checkpoint_format = @p2, lease = 0, progress = NULL",
                state,
                ending.Error,
                keepsCheckpoint ? run.CheckpointFormat : 0);
        });
    }

    /// <summary>Lets go of an unfinished run, so that another process can take it up at once.</summary>
    public void Release(Claim claim) => _database.Write(transaction => LockLatest(transaction, claim).Update(transaction, "lease = 0"));

    /// <summary>Asks the holder to cancel. A run that nobody holds is Cancelled at once, and an ended one stays as it is.</summary>
    public void RequestCancel(string id) => _database.Write(transaction =>
    {
        var run = Lock(transaction, id);
        switch (run.State)
        {
            case RunState.Running:
                run.Update(transaction, "cancel = 1");
                break;
            case RunState.Interrupted:
                run.Update(transaction, "cancel = 1, ending = @p0", RunRow.NameOf(RunState.Cancelled));
                run.Update(transaction, run.Summary.WithStop(id, StopReason.Cancelled));
                break;
        }
    });

    /// <summary>Fails as Held while the run is Running.</summary>
    public void Delete(string id) => _database.Write(transaction =>
    {
        var run = Lock(transaction, id);
        if (run.State == RunState.Running)
        {
            throw Held(run, "is running. Cancel it first");
        }

        new RecordPieces(transaction, run.Number).Clear();
        new Pieces(transaction, run).Drop(Part.Definition);
        transaction.Execute("DELETE FROM ema_runs WHERE number = @p0", run.Number);
    });

    /// <summary>Takes or renews the leadership unless another live owner has it.</summary>
    public Leadership Lead(Owner owner, string address) => _database.Write(transaction =>
    {
        var leader = LeaderRow(transaction, transaction.Dialect.ForUpdate);
        if (leader.Lease.Excludes(owner))
        {
            return new Leadership(IsMine: false, leader.Address);
        }

        transaction.Execute(
            $"UPDATE ema_store SET {Lease.Renewal(transaction)}, owner = @p0, process = @p1, address = @p2",
            owner.Token, owner.Process, address);
        return new Leadership(IsMine: true, address);
    });

    /// <summary>The address of whoever holds the leadership, if anyone does.</summary>
    public string? Leader() =>
        _database.Read(transaction => LeaderRow(transaction, "") is ({ IsLive: true }, var address) ? address : null);

    public void Resign(Owner owner) =>
        _database.Write(transaction => transaction.Execute("UPDATE ema_store SET lease = 0 WHERE owner = @p0", owner.Token));

    public void Dispose() => _database.Dispose();

    private static (Lease Lease, string Address) LeaderRow(Transaction transaction, string locking) => transaction.Rows(
        $"SELECT {Lease.Columns(transaction)}, address FROM ema_store{locking}", row => (Lease.Read(row), row.GetString(4))).Single();

    private static Claim Take(Transaction transaction, RunRow run, Owner owner, bool onCluster)
    {
        run.Update(
            transaction,
            $"{Lease.Renewal(transaction)}, attempt = attempt + 1, owner = @p0, process = @p1, on_cluster = @p2",
            owner.Token,
            owner.Process,
            onCluster);
        return new Claim(run.Id, run.Attempt + 1, owner) { Created = run.Created, FollowsFailure = run.Ending == RunState.Failed };
    }

    private T Read<T>(string id, Func<RunRow, Pieces, T> read) => _database.Read(transaction =>
    {
        var run = Row(transaction, id, "");
        return read(run, new Pieces(transaction, run));
    });

    private RunRow Lock(Transaction transaction, string id) => Row(transaction, id, transaction.Dialect.ForUpdate);

    // The token tells a claim from one with the same number on an earlier, deleted run of that id.
    private RunRow LockLatest(Transaction transaction, Claim claim)
    {
        var run = Lock(transaction, claim.RunId);
        return run.Attempt == claim.Attempt && run.Lease.Owner.Token == claim.Owner.Token
            ? run
            : throw Held(run, "has been taken over by a later attempt");
    }

    // A renewal or a checkpoint that comes late must not bring back a run that has been ended or released.
    private RunRow LockHeld(Transaction transaction, Claim claim)
    {
        var run = LockLatest(transaction, claim);
        return run.Lease.WasReleased ? throw Held(run, "is no longer held by this process") : run;
    }

    private RunRow Row(Transaction transaction, string id, string locking)
    {
        if (RunRow.Select(transaction, $"WHERE id = @p0{locking}", id) is [var run])
        {
            return run;
        }

        var known = transaction.Rows("SELECT id FROM ema_runs ORDER BY number DESC LIMIT @p0", row => row.GetString(0), IdsToSuggestFrom);
        var hint = id.Length >= 3 && known.Find(other => other.StartsWith(id, StringComparison.OrdinalIgnoreCase)) is { } longer
            ? $" Did you mean '{longer}'?"
            : Spelling.Hint(id, known);
        throw new StoreException(StoreFault.NotFound, $"There is no run '{id}' in the store {Location}.{hint}");
    }

    private StoreException Held(RunRow run, string predicate) =>
        new(StoreFault.Held, $"The run '{run.Id}' in the store {Location} {predicate}.");
}
