using System.IO.Hashing;
using ClusterEma.Storage.Databases;

namespace ClusterEma.Storage.Tables;

/// <summary>The numbers are stored. A checkpoint is all the parts from <see cref="Checkpoint"/> on, with one for each island.</summary>
internal enum Part
{
    Definition = 0,
    Best = 1,
    History = 2,
    RecordColumns = 3,

    /// <summary>See <see cref="RecordPieces"/>.</summary>
    Record = 4,
    Nodes = 5,
    Front = 6,
    Checkpoint = 100,
    FirstIsland = 101,
}

/// <summary>One run's large values, cut so that no statement and no driver's buffer holds a whole one.</summary>
internal sealed class Pieces(Transaction transaction, long run, string id)
{
    public const int Size = 1 << 20;

    private const int DroppedAtOnce = 64;

    public Pieces(Transaction transaction, RunRow run)
        : this(transaction, run.Number, run.Id)
    {
    }

    public static long ChecksumOf(Part part, ReadOnlySpan<byte> bytes) => (long)XxHash64.HashToUInt64(bytes, seed: (long)part);

    /// <summary>Every piece carries the checksum of the whole value.</summary>
    public void Add(Part part, ReadOnlyMemory<byte> bytes, long? checksum = null)
    {
        checksum ??= ChecksumOf(part, bytes.Span);
        for (var piece = 0; piece == 0 || (long)piece * Size < bytes.Length; piece++)
        {
            var slice = bytes.Slice(piece * Size, Math.Min(Size, bytes.Length - (piece * Size)));
            transaction.Execute(
                "INSERT INTO ema_pieces (run, part, piece, checksum, bytes) VALUES (@p0, @p1, @p2, @p3, @p4)",
                run, (int)part, piece, checksum, slice);
        }
    }

    public void Replace(Part part, ReadOnlyMemory<byte> bytes)
    {
        Drop(part, part);
        Add(part, bytes);
    }

    public byte[]? ReadOrNull(Part part) =>
        transaction.Number("SELECT 1 FROM ema_pieces WHERE run = @p0 AND part = @p1 LIMIT 1", run, (int)part) is null ? null : Read(part);

    /// <summary><paramref name="checksum"/> is the one to expect, where another part records it.</summary>
    public byte[] Read(Part part, long? checksum = null)
    {
        const string From = "FROM ema_pieces WHERE run = @p0 AND part = @p1";
        var length = transaction.Number($"SELECT sum(length(bytes)) {From}", run, (int)part);
        if (length is null || length > Array.MaxLength)
        {
            throw Damage(part, "is missing");
        }

        var (bytes, filled) = (new byte[length.Value], 0);
        transaction.Each(
            $"SELECT checksum, bytes {From} ORDER BY piece",
            row =>
            {
                checksum ??= row.GetInt64(0);
                var piece = (byte[])row.GetValue(1);
                piece.CopyTo(bytes, filled);
                filled += piece.Length;
            },
            run,
            (int)part);
        return ChecksumOf(part, bytes) == checksum ? bytes : throw Damage(part, "does not match its checksum");
    }

    /// <summary>Drops the parts from the first to the last, in steps that each stay well within a statement's time limit.</summary>
    public void Drop(Part first, Part last = (Part)int.MaxValue)
    {
        int dropped;
        do
        {
            dropped = transaction.Execute(
                """
                DELETE FROM ema_pieces WHERE (run, part, piece) IN
                    (SELECT run, part, piece FROM ema_pieces WHERE run = @p0 AND part BETWEEN @p1 AND @p2 LIMIT @p3)
                """,
                run,
                (int)first,
                (int)last,
                DroppedAtOnce);
        }
        while (dropped == DroppedAtOnce);
    }

    private InvalidDataException Damage(Part part, string predicate)
    {
        var name = part switch
        {
            Part.Definition => "definition",
            Part.Best => "best point",
            Part.Front => "front",
            Part.History => "history",
            >= Part.Checkpoint => "checkpoint",
            _ => "record",
        };
        return new InvalidDataException($"the {name} of run '{id}' {predicate}");
    }
}
