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

    // Follows that of a trade-off, and is followed by its fronts.
    private const byte WithFronts = 2;

    private readonly ArraySegment<byte>? _best = result.Best is { } best ? ToJson(best) : default(ArraySegment<byte>?);
    private readonly byte[]? _front = result.Front.Count == 0 ? null : JsonOutput.ToBytes(
        result.Front, (json, front) => JsonParts.WriteArray(json, null, front, (to, point) => ResultJson.Write(to, point)));

    private readonly byte[] _history = ToBytes(history);

    public Summary Summary { get; } = Summary.Of(result);

    public static RunResult WithBest(RunResult summary, Pieces pieces) => summary with
    {
        Best = summary.Best is null ? null : JsonFields.Parse(pieces.Read(Part.Best), ResultJson.ReadSolution),
        Front = summary.FrontScore is null ? []
            : JsonFields.Parse(pieces.Read(Part.Front), front => front.EnumerateArray().Select(ResultJson.ReadSolution).ToArray()),
    };

    public static History ReadHistory(Pieces pieces)
    {
        using var bytes = new MemoryStream(pieces.Read(Part.History));
        var archive = Archive.Restoring(bytes);
        var restored = new History(archive.Count(0));
        restored.Persist(archive);
        var mark = bytes.ReadByte();
        restored = new History(restored.Improvements, restored.Islands)
        {
            Sense = mark < 0 ? Sense.Minimize : Sense.Maximize,
            Fronts = mark == WithFronts ? [] : null,
        };
        if (mark == WithFronts)
        {
            restored.PersistFronts(archive);
        }

        return restored;
    }

    public void Replace(Pieces pieces)
    {
        pieces.Drop(Part.Best, Part.History);
        pieces.Add(Part.History, _history);
        if (_best is { } best)
        {
            pieces.Add(Part.Best, best);
        }

        if (_front is not null)
        {
            pieces.Replace(Part.Front, _front);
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
        if (history.Fronts is not null)
        {
            bytes.WriteByte(WithFronts);
            history.PersistFronts(archive);
        }
        else if (history.Sense == Sense.Maximize)
        {
            bytes.WriteByte(Maximized);
        }

        return bytes.ToArray();
    }
}
