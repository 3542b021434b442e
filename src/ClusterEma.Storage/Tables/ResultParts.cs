using System.Text.Json;
using ClusterEma.Json;
using ClusterEma.Runs;
using ClusterEma.State;

namespace ClusterEma.Storage.Tables;

/// <summary>A result and its history, encoded before the transaction begins so that the lock is held briefly.</summary>
internal sealed class ResultParts(RunResult result, History history)
{
    // Follows the history of a problem that is maximized.
    private const byte Maximized = 1;

    private readonly ArraySegment<byte>? _best = result.Best is { } best ? ToJson(best) : default(ArraySegment<byte>?);
    private readonly byte[] _history = ToBytes(history);

    public Summary Summary { get; } = Summary.Of(result);

    public static RunResult WithBest(RunResult summary, Pieces pieces) =>
        summary.Best is null ? summary : summary with { Best = JsonFields.Parse(pieces.Read(Part.Best), ResultJson.ReadSolution) };

    public static History ReadHistory(Pieces pieces)
    {
        using var bytes = new MemoryStream(pieces.Read(Part.History));
        var archive = Archive.Restoring(bytes);
        var restored = new History(archive.Count(0));
        restored.Persist(archive);
        return bytes.ReadByte() == Maximized ? new History(restored.Improvements, restored.Islands) { Sense = Sense.Maximize } : restored;
    }

    public void Replace(Pieces pieces)
    {
        pieces.Drop(Part.Best, Part.History);
        pieces.Add(Part.History, _history);
        if (_best is { } best)
        {
            pieces.Add(Part.Best, best);
        }
    }

    // Room for the longest numbers at once, since a buffer that doubles would take three times as much.
    private static ArraySegment<byte> ToJson(Solution best)
    {
        const int LongestNumber = 25;
        var room = 1000 + (LongestNumber * best.Variables.Sum(variable => (long)variable.Numbers.Count));
        using var bytes = new MemoryStream((int)Math.Min(room, Array.MaxLength));
        using (var json = new Utf8JsonWriter(bytes))
        {
            ResultJson.Write(json, best);
        }

        return new(bytes.GetBuffer(), 0, (int)bytes.Length);
    }

    private static byte[] ToBytes(History history)
    {
        using var bytes = new MemoryStream();
        var archive = Archive.Saving(bytes);
        archive.Count(history.Islands.Count);
        history.Persist(archive);
        return history.Sense == Sense.Maximize ? [.. bytes.ToArray(), Maximized] : bytes.ToArray();
    }
}
