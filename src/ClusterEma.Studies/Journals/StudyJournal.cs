using System.Diagnostics;
using System.Text.Json;
using ClusterEma.Cluster.Service;
using ClusterEma.Problems.Text;
using ClusterEma.Storage;
using ClusterEma.Studies.Design;

namespace ClusterEma.Studies.Journals;

/// <summary>
/// A study's finished runs: a header, then one JSON line per run, only ever appended. Memory holds just each line's place.
/// While it is open, no other process can open its folder's journal.
/// </summary>
internal sealed class StudyJournal : IDisposable
{
    public const string FileName = "journal.jsonl";

    private const string Format = "clusterema-study";
    private const int Version = 1;
    // Room for the fronts of a trade-off with a thousand points and ten objectives.
    private const int LongestLine = 1 << 23;

    private static readonly TimeSpan SyncInterval = TimeSpan.FromSeconds(5);

    private readonly Dictionary<string, (string Setup, Dictionary<long, Line> Runs)> _cells = [];
    private readonly FileStream _lock;
    private readonly FileStream _file;
    private readonly string _path;
    private long _synced = Stopwatch.GetTimestamp();

    private StudyJournal(FileStream held, string path) =>
        (_lock, _path, _file) = (held, path, new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.Read, 0));

    /// <summary>Sets this study's runs on a cluster apart from all others.</summary>
    public string Id { get; private set; } = RunIds.New();

    /// <summary>The rules with which the study in a folder began, or today's for a new one.</summary>
    public static FileRules RulesIn(string? folder)
    {
        try
        {
            using var file = File.OpenHandle(Path.Combine(folder ?? "", FileName), share: FileShare.ReadWrite);
            var start = new byte[LongestLine];
            var length = start.AsSpan(0, RandomAccess.Read(file, start, 0)).IndexOf((byte)'\n');
            return folder is null || length < 0 ? FileRules.Current : Parse(start.AsMemory(0, length), RulesOf);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException or NotSupportedException
            or InputException or JsonException)
        {
            // There is no journal, or Open reports what is wrong with it.
            return FileRules.Current;
        }
    }

    /// <summary>Refuses a plan that would mix runs made in different ways. <paramref name="notify"/> is told of repairs.</summary>
    public static StudyJournal Open(StudyPlan plan, Action<string> notify)
    {
        var held = Lock(plan.Folder);
        StudyJournal? journal = null;
        try
        {
            journal = new StudyJournal(held, Path.Combine(plan.Folder, FileName));
            journal.Load(plan.Rules, notify);
            foreach (var cell in plan.Cells)
            {
                if (journal._cells.TryGetValue(cell.Key, out var earlier) && earlier.Setup != cell.Setup)
                {
                    throw new InputException(
                        $"{plan.Folder} holds runs of {cell.Key} that were made in another way. "
                        + "Choose another --out, or go back to the earlier setup."
                        + $"\n  earlier: {earlier.Setup}\n  now:     {cell.Setup}");
                }
            }

            return journal;
        }
        catch
        {
            journal?._file.Dispose();
            held.Dispose();
            throw;
        }
    }

    public bool Has(StudyCell cell, long seed) => _cells.TryGetValue(cell.Key, out var known) && known.Runs.ContainsKey(seed);

    /// <summary>Whether the run is there, and was made by another revision of the cell's algorithm.</summary>
    public bool IsOfOtherRevision(StudyCell cell, long seed) => Has(cell, seed) && _cells[cell.Key].Runs[seed].Revision != cell.Revision;

    /// <summary>Several threads may read at once, while none adds.</summary>
    public RunRecord Read(StudyCell cell, long seed)
    {
        var (offset, length, _) = _cells[cell.Key].Runs[seed];
        var line = new byte[length];
        lock (_cells)
        {
            _file.Position = offset;
            _file.ReadExactly(line);
        }

        return Parse(line, RunRecord.Read);
    }

    public void Add(StudyCell cell, RunRecord run)
    {
        var (offset, length) = Append(json =>
        {
            json.WriteString("cell", cell.Key);
            json.WriteString("setup", cell.Setup);
            json.WriteNumber("revision", cell.Revision);
            run.WriteFields(json);
        });
        Index(cell.Key, cell.Setup, run.Seed, new Line(offset, length, cell.Revision));
    }

    public void Dispose()
    {
        using (_lock)
        using (_file)
        {
            _file.Flush(flushToDisk: true);
        }
    }

    private static FileStream Lock(string folder)
    {
        var path = Path.Combine(folder, ".lock");
        try
        {
            Directory.CreateDirectory(folder);
            return new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            var reason = error is IOException && File.Exists(path) ? "Another study is running in it." : error.Message;
            throw new InputException($"{folder} cannot be used. {reason}", error) { Option = "out" };
        }
    }

    private static T Parse<T>(ReadOnlyMemory<byte> line, Func<JsonFields, T> read) =>
        JsonFields.Parse(line, json => read(new JsonFields(json, "journal")));

    private static FileRules RulesOf(JsonFields header) =>
        header.Has("file_rules") ? (FileRules)header.Int("file_rules") : FileRules.First;

    private void Load(FileRules rules, Action<string> notify)
    {
        var (buffer, offset, number) = (new byte[LongestLine], 0L, 0);
        while (true)
        {
            _file.Position = offset;
            var rest = buffer.AsMemory(0, _file.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false));
            var start = offset;
            for (int length; (length = rest.Span.IndexOf((byte)'\n')) >= 0; rest = rest[(length + 1)..], offset += length + 1)
            {
                LoadLine(rest[..length], offset, ++number, notify);
            }

            if (offset == start)
            {
                // What is left has no end of line: a write was cut short.
                var opening = "{\"format\":\"clusterema-study\""u8;
                _ = number > 0 || rest.Span.CommonPrefixLength(opening) == Math.Min(rest.Length, opening.Length) ? 0 : throw Foreign();
                _ = rest.Length < LongestLine ? 0 : throw new InputException($"{_path}:{number + 1}: This line is damaged. Delete it.");
                break;
            }
        }

        _file.SetLength(offset);
        if (number == 0)
        {
            Append(json =>
            {
                json.WriteString("format", Format);
                json.WriteNumber("version", Version);
                json.WriteString("id", Id);
                json.WriteString("build", Build.Id);
                json.WriteString("arithmetic", Arithmetic.Id);
                json.WriteNumber("file_rules", (int)rules);
            });
        }
    }

    private void LoadLine(ReadOnlyMemory<byte> line, long offset, int number, Action<string> notify)
    {
        if (number == 1)
        {
            LoadHeader(line, notify);
            return;
        }

        try
        {
            var (key, setup, revision, run) = Parse(line, json =>
                (json.Text("cell"), json.Text("setup"), json.Has("revision") ? json.Int("revision") : 1, RunRecord.Read(json)));
            Index(key, setup, run.Seed, new Line(offset, line.Length, revision));
        }
        catch (Exception error) when (error is InputException or JsonException)
        {
            notify($"{_path}:{number}: This line is damaged and is left out. A run that is missing is made again.");
        }
    }

    private void LoadHeader(ReadOnlyMemory<byte> line, Action<string> notify)
    {
        (string Format, int Version, string? Id, string? Build, string? Arithmetic) header;
        try
        {
            header = Parse(line, json =>
                (json.Text("format"), json.Int("version"), json.TextOrNull("id"), json.TextOrNull("build"), json.TextOrNull("arithmetic")));
        }
        catch (Exception error) when (error is InputException or JsonException)
        {
            throw Foreign();
        }

        Id = header.Format != Format ? throw Foreign()
            : header.Version != Version
                ? throw new InputException($"{_path} has format {header.Version}, and this ema reads format {Version}. Use a newer ema.")
            : header.Id ?? throw Foreign();
        if (header.Build != Build.Id)
        {
            notify($"This study was begun by another build of ema ({header.Build}), whose runs this one may not repeat exactly.");
        }
        else if (header.Arithmetic is { } other && other != Arithmetic.Id)
        {
            notify($"This study was begun with other arithmetic, whose runs this machine may not repeat exactly: {Arithmetic.Cause}.");
        }
    }

    private InputException Foreign() => new($"{_path} is not the journal of a study. Choose another --out.");

    private void Index(string key, string setup, long seed, Line line)
    {
        _cells.TryAdd(key, (setup, []));
        _cells[key].Runs[seed] = line;
    }

    // Each line goes to the operating system at once, so it survives a kill. Only a power cut can lose the last seconds.
    private (long Offset, int Length) Append(Action<Utf8JsonWriter> fields)
    {
        var line = JsonOutput.ToBytes(json =>
        {
            json.WriteStartObject();
            fields(json);
            json.WriteEndObject();
        });
        var offset = _file.Seek(0, SeekOrigin.End);
        _file.Write([.. line, (byte)'\n']);
        if (Stopwatch.GetElapsedTime(_synced) > SyncInterval)
        {
            _file.Flush(flushToDisk: true);
            _synced = Stopwatch.GetTimestamp();
        }

        return (offset, line.Length);
    }

    private readonly record struct Line(long Offset, int Length, int Revision);
}
