using ClusterEma.Storage.Databases;

namespace ClusterEma.Storage.Tables;

/// <summary>An entry under its number in the record. <paramref name="Entry"/> is null where it does not match its checksum.</summary>
internal readonly record struct NumberedEntry(int Number, RecordEntry? Entry);

/// <summary>One run's record: each evaluation is a piece of its own, with its own checksum.</summary>
internal sealed class RecordPieces(Transaction transaction, long run)
{
    private const string Own = "FROM ema_pieces WHERE run = @p0 AND part = @p1";
    private const int Record = (int)Part.Record;
    private const int PageEntries = 5000;
    private const int PageBytes = 2 << 20;

    /// <summary>Replaces an entry of the same number, so that a write whose reply was lost may be repeated.</summary>
    public void Put(int number, byte[] entry) => transaction.Execute(
        """
        INSERT INTO ema_pieces (run, part, piece, checksum, bytes) VALUES (@p0, @p1, @p2, @p3, @p4)
        ON CONFLICT (run, part, piece) DO UPDATE SET checksum = excluded.checksum, bytes = excluded.bytes
        """,
        run, Record, number, Pieces.ChecksumOf(Part.Record, entry), entry);

    public void Remove(int number) => transaction.Execute($"DELETE {Own} AND piece = @p2", run, Record, number);

    /// <summary>In steps that each stay well within a statement's time limit.</summary>
    public void Clear()
    {
        var last = transaction.Number($"SELECT max(piece) {Own}", run, Record) ?? -1;
        for (var first = 0; first <= last; first += PageEntries)
        {
            transaction.Execute($"DELETE {Own} AND piece BETWEEN @p2 AND @p3", run, Record, first, first + PageEntries - 1);
        }
    }

    /// <summary>Some entries from a number on, and the number to go on from where more follow.</summary>
    public (List<NumberedEntry> Entries, int? Next) Page(int from)
    {
        var sizes = transaction.Rows(
            $"SELECT piece, length(bytes) {Own} AND piece >= @p2 ORDER BY piece LIMIT @p3",
            row => (Number: row.GetInt32(0), Bytes: row.GetInt32(1)),
            run, Record, from, PageEntries + 1);
        var count = 0;
        for (long bytes = 0; count < Math.Min(sizes.Count, PageEntries) && bytes < PageBytes; count++)
        {
            bytes += sizes[count].Bytes;
        }

        var entries = count == 0 ? [] : transaction.Rows(
            $"SELECT piece, checksum, bytes {Own} AND piece BETWEEN @p2 AND @p3 ORDER BY piece",
            row => new NumberedEntry(row.GetInt32(0), Checked(row.GetInt64(1), (byte[])row.GetValue(2))),
            run, Record, from, sizes[count - 1].Number);
        return (entries, count < sizes.Count ? sizes[count].Number : null);
    }

    private static RecordEntry? Checked(long checksum, byte[] bytes) =>
        Pieces.ChecksumOf(Part.Record, bytes) == checksum ? RecordEntry.Read(bytes) : null;
}
