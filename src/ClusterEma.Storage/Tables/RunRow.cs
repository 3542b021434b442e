using System.Data.Common;
using System.Text;
using ClusterEma.Storage.Databases;

namespace ClusterEma.Storage.Tables;

/// <summary>
/// A row of ema_runs. <paramref name="Ending"/> is null until the run has ended, and the checkpoint's format 0 without one.
/// </summary>
internal sealed record RunRow(
    Lease Lease, long Number, string Id, long Created, bool OnCluster, RunState? Ending, bool CancelAsked, int Attempt,
    int CheckpointFormat, Summary Summary, string? Progress, string? Error)
{
    public RunState State => Ending ?? (Lease.IsLive ? RunState.Running : RunState.Interrupted);

    public static List<RunRow> Select(Transaction transaction, string clauses, params ReadOnlySpan<object?> values) => transaction.Rows(
        $"""
        SELECT {Lease.Columns(transaction)}, number, id, created, on_cluster, ending, cancel, attempt, checkpoint_format, summary,
            checksum, progress, error
        FROM ema_runs {clauses}
        """,
        Read,
        values);

    public static string NameOf(RunState ending) => ending switch
    {
        RunState.Finished => "finished",
        RunState.Cancelled => "cancelled",
        RunState.Failed => "failed",
        _ => throw new ArgumentOutOfRangeException(nameof(ending), ending, "A run ends as finished, cancelled or failed."),
    };

    /// <summary>Sets columns of this row; <paramref name="assignments"/> number their values from @p0.</summary>
    public void Update(Transaction transaction, string assignments, params ReadOnlySpan<object?> values) =>
        transaction.Execute($"UPDATE ema_runs SET {assignments} WHERE number = @p{values.Length}", [.. values, Number]);

    public void Update(Transaction transaction, Summary summary) =>
        Update(transaction, "summary = @p0, checksum = @p1", summary.Json, summary.Checksum);

    public StoredRun Describe() => new(
        State,
        DateTimeOffset.FromUnixTimeMilliseconds(Created),
        OnCluster,
        Summary.Read(Id),
        Ending is null && Progress is not null ? JsonFields.Parse(Encoding.UTF8.GetBytes(Progress), RunProgressJson.Read) : null,
        Error);

    private static RunRow Read(DbDataReader row)
    {
        string? Text(int column) => row.IsDBNull(column) ? null : row.GetString(column);
        RunState? ending = Text(8) switch
        {
            null => null,
            "finished" => RunState.Finished,
            "cancelled" => RunState.Cancelled,
            "failed" => RunState.Failed,
            _ => throw new InvalidDataException($"run '{Text(5)}' has an unknown state"),
        };
        return new RunRow(
            Lease.Read(row), row.GetInt64(4), row.GetString(5), row.GetInt64(6), row.GetInt32(7) != 0, ending, row.GetInt32(9) != 0,
            row.GetInt32(10), row.GetInt32(11), new Summary(row.GetString(12), row.GetInt64(13)), Text(14), Text(15));
    }
}
