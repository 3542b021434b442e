namespace ClusterEma.Storage;

/// <summary>What a run needs of its record to go on from a checkpoint.</summary>
/// <param name="Serials">By <see cref="RecordEntry.Stream"/>, the first that each island had not taken at the checkpoint.</param>
/// <param name="IsGrid">Whether earlier points may come again, and are then answered from memory.</param>
internal sealed record ReplayRequest(IReadOnlyDictionary<ulong, long> Serials, bool IsGrid);

/// <summary>
/// Adds to the record of a run that this process holds, without duplicates and within a limit. Its calls must not overlap, and may be
/// repeated after a <see cref="StoreException"/>.
/// </summary>
internal sealed class RecordWriter(RunStore store, bool isNew, bool retriesFailures)
{
    public const long DefaultMostBytes = 250_000_000;

    // As much as a problem's own memory of its grid holds.
    private const long MostGridBytes = 64 << 20;

    private HashSet<ulong>? _keys = isNew ? [] : null;
    private bool _retriesFailures = retriesFailures;
    private int _next;
    private long _bytes;

    public static string FullWarning { get; } =
        $"The record of evaluations has reached its limit of {DefaultMostBytes / 1_000_000} MB. Later evaluations are not recorded: "
        + "they cannot be exported, and after an interruption those since the last checkpoint are made again.";

    public long MostBytes { get; init; } = DefaultMostBytes;

    /// <summary>The entry that reaches the limit is the last.</summary>
    public bool IsFull => Volatile.Read(ref _bytes) >= MostBytes;

    /// <summary>
    /// Whether so many recorded evaluations are those of a slow run. A quick one is recorded when its machine happens to pause, and a
    /// search that built on such strays would not repeat.
    /// </summary>
    public static bool Covers(RunResult result, int recorded) =>
        recorded > 0 && (2L * recorded >= result.Evaluations || result.Warnings.Contains(FullWarning));

    public void Add(Claim claim, IEnumerable<RecordEntry> entries, Func<RecordColumns> columns)
    {
        var keys = _keys ?? Scan(claim, _ => true);
        var (added, bytes) = (new OrderedDictionary<ulong, RecordEntry>(), _bytes);
        foreach (var entry in entries)
        {
            if (bytes < MostBytes && entry.Key is var key && !keys.Contains(key) && added.TryAdd(key, entry))
            {
                bytes += entry.Bytes;
            }
        }

        if (added.Count > 0)
        {
            store.PutEntries(claim, _next, added.Values, _next == 0 ? columns() : null);
            keys.UnionWith(added.Keys);
            (_next, _bytes) = (_next + added.Count, bytes);
        }
    }

    /// <summary>
    /// The entries since the checkpoint, and for a grid the latest before it. Those to be made again leave the record: the programs
    /// that were killed, and every failure where the run itself had failed, since the user has then mended something.
    /// </summary>
    public RecordEntry[] Replay(Claim claim, ReplayRequest request)
    {
        var (since, earlier, earlierBytes) = (new List<RecordEntry>(), new Queue<RecordEntry>(), 0L);
        Scan(claim, entry =>
        {
            var hasFailed = entry.Evaluation.Failure is not null;
            if (entry.Serial >= request.Serials.GetValueOrDefault(entry.Stream, long.MaxValue))
            {
                if (entry.Error == ErrorKind.Killed || (hasFailed && _retriesFailures))
                {
                    return false;
                }

                since.Add(entry);
            }
            else if (request.IsGrid && !hasFailed && entry.Turn is null)
            {
                earlier.Enqueue(entry);
                for (earlierBytes += entry.Bytes; earlierBytes > MostGridBytes;)
                {
                    earlierBytes -= earlier.Dequeue().Bytes;
                }
            }

            return true;
        });
        _retriesFailures = false;
        return [.. earlier, .. since];
    }

    // Counts the record anew, and removes the entries that are not to stay.
    private HashSet<ulong> Scan(Claim claim, Func<RecordEntry, bool> stays)
    {
        var (keys, removed, next, bytes) = (new HashSet<ulong>(), new List<int>(), 0, 0L);
        _keys = null;
        foreach (var (number, entry) in store.Entries(claim.RunId))
        {
            next = number + 1;
            if (entry is not null && !stays(entry))
            {
                removed.Add(number);
            }
            else if (entry is not null)
            {
                keys.Add(entry.Key);
                bytes += entry.Bytes;
            }
        }

        if (removed.Count > 0)
        {
            store.RemoveEntries(claim, removed);
        }

        (_next, _bytes) = (next, bytes);
        return _keys = keys;
    }
}
