using System.Data.Common;
using ClusterEma.Storage.Databases;

namespace ClusterEma.Storage.Tables;

/// <summary>Who holds a run or the leadership, and until when by the database's clock. Letting go sets the time to 0.</summary>
internal sealed record Lease(Owner Owner, long Until, long Now)
{
    public static readonly TimeSpan Length = TimeSpan.FromSeconds(6);

    public bool IsLive => Until > Now && !ProcessIdentity.HasDied(Owner.Process);

    public bool WasReleased => Until == 0;

    public static string Columns(Transaction transaction) => $"owner, process, lease, {transaction.Dialect.Now}";

    public static string Renewal(Transaction transaction) => $"lease = {transaction.Dialect.Now} + {(long)Length.TotalMilliseconds}";

    /// <summary>Reads a row that starts with <see cref="Columns"/>.</summary>
    public static Lease Read(DbDataReader row) => new(new Owner(row.GetString(0), row.GetString(1)), row.GetInt64(2), row.GetInt64(3));

    public bool Excludes(Owner other) => other.Token != Owner.Token && IsLive;
}
