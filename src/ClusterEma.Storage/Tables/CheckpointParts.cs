using ClusterEma.State;

namespace ClusterEma.Storage.Tables;

/// <summary>A checkpoint as parts: each island's state, and a head that lists their checksums, so that no two epochs can mix.</summary>
internal sealed class CheckpointParts
{
    /// <summary>
    /// The head is the same in all formats, and each state says its own. The number keeps an earlier build from reading them.
    /// </summary>
    public const int Format = Archive.CurrentFormat;

    private readonly byte[][] _islands;
    private readonly long[] _checksums;
    private readonly byte[] _head;

    public CheckpointParts(Checkpoint checkpoint)
    {
        _islands = checkpoint.Islands;
        _checksums = [.. _islands.Select((state, island) => Pieces.ChecksumOf(Part.FirstIsland + island, state))];
        using var head = new MemoryStream();
        PersistHead(Archive.Saving(head), checkpoint, ref _checksums);
        _head = head.ToArray();
    }

    public static Checkpoint Read(Pieces pieces)
    {
        long[] checksums = [];
        using var head = new MemoryStream(pieces.Read(Part.Checkpoint));
        var checkpoint = PersistHead(Archive.Restoring(head), new Checkpoint(0, 0, [], []), ref checksums);
        return checkpoint with { Islands = [.. checksums.Select((checksum, island) => pieces.Read(Part.FirstIsland + island, checksum))] };
    }

    public void Replace(Pieces pieces)
    {
        pieces.Drop(Part.Checkpoint);
        pieces.Add(Part.Checkpoint, _head);
        for (var island = 0; island < _islands.Length; island++)
        {
            pieces.Add(Part.FirstIsland + island, _islands[island], _checksums[island]);
        }
    }

    private static Checkpoint PersistHead(Archive archive, Checkpoint checkpoint, ref long[] checksums)
    {
        var (epoch, seconds, tracker, islands) = checkpoint;
        archive.Value(ref epoch);
        archive.Value(ref seconds);
        archive.Array(ref tracker);
        archive.Array(ref checksums);
        return new Checkpoint(epoch, seconds, tracker, islands);
    }
}
