using System.Text;
using ClusterEma.Storage.Tables;

namespace ClusterEma.Storage;

// The record of a run's costly evaluations. The holder of a run writes it through a RecordWriter.
internal sealed partial class RunStore
{
    /// <summary>The page of the record that begins at <paramref name="from"/>; the first begins at 0.</summary>
    public RecordPage Record(string id, int from) => _database.Read(transaction =>
    {
        var run = Row(transaction, id, "");
        var (entries, next) = new RecordPieces(transaction, run.Number).Page(from);
        var columns = new Pieces(transaction, run).ReadOrNull(Part.RecordColumns) is { } json
            ? JsonFields.Parse(json, RecordJson.ReadColumns)
            : null;
        return new RecordPage(columns, [.. EvaluationsIn(entries)], next, entries.Count(numbered => numbered.Entry is null));
    });

    /// <summary>All recorded evaluations of a run in the order in which they ended, read a page at a time.</summary>
    public IEnumerable<RecordedEvaluation> Evaluations(string id) => EvaluationsIn(Entries(id));

    public IEnumerable<NumberedEntry> Entries(string id)
    {
        for (int? next = 0; next is { } from;)
        {
            (var entries, next) = _database.Read(transaction => new RecordPieces(transaction, Row(transaction, id, "").Number).Page(from));
            foreach (var entry in entries)
            {
                yield return entry;
            }
        }
    }

    /// <summary>Stores entries under the numbers from <paramref name="first"/> on, and the columns where they are given.</summary>
    public void PutEntries(Claim claim, int first, IEnumerable<RecordEntry> entries, RecordColumns? columns)
    {
        byte[][] encoded = [.. entries.Select(entry => entry.ToBytes())];
        var names = columns is null ? null : JsonOutput.ToBytes(columns, RecordJson.Write);
        _database.Write(encoded.Sum(entry => entry.LongLength), transaction =>
        {
            var run = LockHeld(transaction, claim);
            if (names is not null)
            {
                new Pieces(transaction, run).Replace(Part.RecordColumns, names);
            }

            var record = new RecordPieces(transaction, run.Number);
            foreach (var (i, entry) in encoded.Index())
            {
                record.Put(first + i, entry);
            }
        });
    }

    public void RemoveEntries(Claim claim, List<int> numbers) =>
        _database.Write(transaction => numbers.ForEach(new RecordPieces(transaction, LockHeld(transaction, claim).Number).Remove));

    /// <summary>Notes the addresses of the nodes that work for the run, until it ends. They may hold evaluations for the record.</summary>
    public void SetNodes(Claim claim, IEnumerable<string> addresses) => _database.Write(transaction =>
        new Pieces(transaction, LockHeld(transaction, claim)).Replace(Part.Nodes, Encoding.UTF8.GetBytes(string.Join('\n', addresses))));

    public string[] Nodes(string id) => Read(id, (_, pieces) =>
        Encoding.UTF8.GetString(pieces.ReadOrNull(Part.Nodes) ?? []).Split('\n', StringSplitOptions.RemoveEmptyEntries));

    private static IEnumerable<RecordedEvaluation> EvaluationsIn(IEnumerable<NumberedEntry> entries) =>
        entries.Where(numbered => numbered.Entry is { Turn: null }).Select(numbered => numbered.Entry!.Evaluation);
}
