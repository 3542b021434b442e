using ClusterEma.Storage;
using Microsoft.Data.Sqlite;

namespace ClusterEma.EndToEnd.Tests.Faults;

/// <summary>A local <c>ema run</c> with a SQLite file of its own.</summary>
internal sealed class LocalRun(Search search, string path) : IDisposable
{
    public RunningProcess Process { get; } = Ema.Start([.. search.Line, "--store", path, "--threads", "1"]);

    /// <summary>The run as a process that comes now finds it.</summary>
    public StoredRun? Stored
    {
        get
        {
            using var store = RunStore.Open(path);
            return store.List(1).SingleOrDefault();
        }
    }

    public async Task CheckpointAsync()
    {
        var ended = Process.EndAsync();
        while (!ended.IsCompleted && Stored is not { Result.Evaluations: > 0 })
        {
            await Task.Delay(200);
        }

        if (ended.IsCompleted)
        {
            await FailureAsync();
            Assert.Fail($"{await ended}");
        }
    }

    /// <summary>Waits for an end other than the run's own.</summary>
    public async Task<Outcome> FailureAsync() =>
        await Process.EndAsync() is { ExitCode: not 0 } failed ? failed : throw new FinishedTooSoonException();

    public Task<Outcome> ResumeAsync() => Ema.RunAsync("resume", Stored!.Id, "--store", path, "--json");

    /// <summary>Asserts that the store has a checkpoint from the middle of the run, and returns how far the run is said to be.</summary>
    public long AssertCheckpoint()
    {
        using var store = RunStore.Open(path);
        var run = store.List(1).Single();
        if (run.State == RunState.Finished)
        {
            throw new FinishedTooSoonException();
        }

        Assert.True(store.LoadCheckpoint(run.Id) is { Epoch: > 0 });
        return run.Result.Evaluations;
    }

    public object? Execute(string sql, object? value = null)
    {
        using var connection = new SqliteConnection(new SqliteConnectionStringBuilder { DataSource = path, Pooling = false }.ToString());
        connection.Open();
        using var command = new SqliteCommand(sql, connection);
        command.Parameters.AddWithValue("@value", value ?? DBNull.Value);
        return command.ExecuteScalar();
    }

    public void Dispose() => Process.Dispose();
}
