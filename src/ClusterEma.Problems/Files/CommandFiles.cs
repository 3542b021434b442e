using System.IO.Enumeration;
using ClusterEma.Problems.Code;
using ClusterEma.Problems.Text;

namespace ClusterEma.Problems.Files;

/// <summary>
/// The files and templates of [command]. Only <see cref="Gather"/> opens any. Among a problem's <see cref="SourceFiles"/> they are in
/// Base64, as file:NAME, executable:NAME or folder:NAME, and the source of a template with template: before that.
/// </summary>
internal sealed class CommandFiles
{
    public const int MostBytes = 16 << 20;
    public const int MostFiles = 1000;

    private const int MostLinks = 8;
    private const int MostDepth = 32;
    private const string TemplateMark = "template:";

    private readonly Dictionary<string, string> _found = [];
    private readonly string _folder;
    private readonly string[] _written;
    private long _bytes;

    private CommandFiles(TomlValue table, string folder) => (_folder, _written) = (folder, Written(table));

    /// <summary>Evaluations that shared a folder would read each other's output files.</summary>
    public static bool HasOwnFolder(TomlValue table) =>
        table["files"] is not null || table["templates"] is not null || OutputFiles(table).Any();

    public static string PathOf(TomlValue path) => LocalPath.Plain(path.Text) ?? path.Placed(() => LocalPath.Checked(path.Text));

    public static IEnumerable<(string Name, TomlValue Source)> Templates(TomlValue table) =>
        table["templates"]?.Table.Values.Select(entry => (TargetOf(entry), entry)) ?? [];

    public static Dictionary<string, string> Gather(TomlValue table, string folder)
    {
        var files = new CommandFiles(table, folder);
        foreach (var (_, source) in Templates(table))
        {
            var name = PathOf(source);
            source.Placed(() => files.Add(name, TemplateMark));
        }

        foreach (var entry in table["files"]?.Items ?? [])
        {
            var pattern = PathOf(entry);
            if (!pattern.AsSpan().ContainsAny('*', '?') && files.IsWritten(pattern))
            {
                throw entry.Error(
                    $"'{pattern}' is written during each evaluation, so an old copy must not be there. Remove it from 'files'.");
            }

            if (entry.Placed(() => files.AddMatches("", pattern.Split('/'))) == 0)
            {
                throw entry.Error($"There is no '{pattern}' in {folder}.");
            }
        }

        // The program itself stays where it is: an interpreter or a solver may need what is installed around it.
        foreach (var word in HasOwnFolder(table) ? table["run"]?.Items.Skip(1) ?? [] : [])
        {
            if (LocalPath.Plain(word.Text) is { } name && File.Exists(Path.Combine(folder, name)) && !files.IsWritten(name))
            {
                word.Placed(() => files.Add(name));
            }
        }

        return files._found;
    }

    /// <summary>A submission may come from anywhere, so its names and sizes are checked again.</summary>
    public static ProgramFile[] Load(TomlValue table, SourceFiles stored)
    {
        var (written, place) = (Written(table), table["files"] ?? table);
        var files = place.Placed(() => stored.Texts.Keys.Select(key => Decode(key, stored[key])).OfType<ProgramFile>()
            .Where(file => !written.Contains(file.Name, StringComparer.OrdinalIgnoreCase)).ToArray());
        if (files.Length == 0 && table["files"]?.Items is [var first, ..] && !first.Text.AsSpan().ContainsAny('*', '?'))
        {
            throw first.Error($"The problem came without {first.Text}.");
        }

        place.Placed(() => CheckRoom(files.Length, files.Sum(file => (long)file.Bytes.Length)));
        return files;
    }

    public static ProgramFile LoadTemplate(TomlValue source, SourceFiles stored)
    {
        var name = PathOf(source);
        string[] keys = [Key(FileKind.File, name), Key(FileKind.Executable, name)];
        var key = Array.Find(keys, key => stored.Texts.ContainsKey(TemplateMark + key));
        return source.Placed(() =>
            key is null ? throw new InputException($"The problem came without {name}.") : Decode(key, stored[TemplateMark + key])!);
    }

    private static string Key(FileKind kind, string name) => $"{kind.ToString().ToLowerInvariant()}:{name}";

    private static ProgramFile? Decode(string key, string text)
    {
        foreach (var kind in Enum.GetValues<FileKind>().Where(kind => key.StartsWith(Key(kind, ""), StringComparison.Ordinal)))
        {
            var name = LocalPath.Checked(key[Key(kind, "").Length..]);
            return System.Buffers.Text.Base64.IsValid(text)
                ? new ProgramFile(name, kind, Convert.FromBase64String(text))
                : throw new InputException($"The content of {name} is not Base64.");
        }

        return null;
    }

    private static int CheckRoom(int files, long bytes) => files <= MostFiles && bytes <= MostBytes ? files : throw new InputException(
        $"The program's files are too many or too large; the limits are {MostFiles:N0} files and {MostBytes >> 20} MiB in all. "
        + "Install larger ones on every node, and name them by an absolute path.");

    // TOML reads input.txt = "…" as a table 'input' with a key 'txt'.
    private static string TargetOf(TomlValue entry) => entry.Content is Dictionary<string, TomlValue>
        ? throw entry.KeyError("Put the name of the file to write in quotes, as in templates = { \"input.txt\" = \"input.template\" }.")
        : PathOf(entry with { Content = entry.Key, At = entry.KeyAt });

    private static IEnumerable<TomlValue> OutputFiles(TomlValue table) =>
        table["read"]?.Table.Values.Select(entry => entry["file"]).OfType<TomlValue>() ?? [];

    // What templates and the program write. No working folder may begin with one of these.
    private static string[] Written(TomlValue table)
    {
        var targets = new List<string>();
        foreach (var (name, source) in Templates(table))
        {
            targets.Add(targets.Find(other => LocalPath.Overlap(name, other)) is { } other
                ? throw source.KeyError($"'{name}' and '{other}' cannot both be written.")
                : name);
        }

        return OutputFiles(table).FirstOrDefault(file => targets.Exists(target => LocalPath.Overlap(target, PathOf(file)))) is { } input
            ? throw input.Error($"'{input.Text}' is written by 'templates', so it would be read even if the program wrote nothing.")
            : [.. targets, .. OutputFiles(table).Select(PathOf)];
    }

    // A file from Windows has no such bit, and shows by its first bytes.
    private static bool IsExecutable(string path, ReadOnlySpan<byte> bytes) => OperatingSystem.IsWindows()
        ? bytes.StartsWith("#!"u8) || bytes.StartsWith("\u007FELF"u8)
        : File.GetUnixFileMode(path).HasFlag(UnixFileMode.UserExecute);

    private bool IsWritten(string name) => _written.Contains(name, StringComparer.OrdinalIgnoreCase);

    // Returns how many entries match. As in a shell, a pattern passes over names that begin with a dot.
    private int AddMatches(string name, string[] parts) => parts switch
    {
        [] => Path.Exists(Inside(name)) ? AddWhole(name) : 0,
        ["**", .. var rest] => AddMatches(name, rest is [] ? ["*"] : rest)
            + Children(name).Where(child => !IsHidden(child)).Sum(child => AddMatches(child, parts)),
        [var part, .. var rest] when part.AsSpan().ContainsAny('*', '?') => Children(name)
            .Where(child => (part[0] == '.' || !IsHidden(child))
                && FileSystemName.MatchesSimpleExpression(part, Path.GetFileName(child), ignoreCase: OperatingSystem.IsWindows()))
            .Sum(child => AddMatches(child, rest)),
        [var part, .. var rest] => AddMatches(name.Length == 0 ? part : $"{name}/{part}", rest),
    };

    private static bool IsHidden(string name) => Path.GetFileName(name).StartsWith('.');

    private int AddWhole(string name)
    {
        if (Directory.Exists(Inside(name)))
        {
            var kept = Children(name).FindAll(child => !IsWritten(child));
            kept.ForEach(child => AddWhole(child));
            if (kept.Count == 0)
            {
                _found[Key(FileKind.Folder, name)] = "";
                CheckRoom(_found.Count, _bytes);
            }
        }
        else if (!IsWritten(name))
        {
            Add(name);
        }

        return 1;
    }

    private List<string> Children(string name)
    {
        try
        {
            // Two folders that link to each other have no end.
            var entries = name.Count('/') > MostDepth ? throw new InputException($"The folders are nested more than {MostDepth} deep.")
                : Directory.Exists(Inside(name)) ? Directory.GetFileSystemEntries(Inside(name)) : [];
            return [.. entries.Select(path => name.Length == 0 ? Path.GetFileName(path) : $"{name}/{Path.GetFileName(path)}")];
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"The folder {name} cannot be read. {error.Message}", error);
        }
    }

    private bool Add(string name, string mark = "")
    {
        var path = Inside(LocalPath.Checked(name));
        if (File.Exists(path))
        {
            CheckRoom(_found.Count, new FileInfo(path).Length);
        }

        var bytes = TextFile.ReadBytes(path, MostBytes);
        var kind = IsExecutable(path, bytes) ? FileKind.Executable : FileKind.File;
        var isNew = _found.TryAdd(mark + Key(kind, name), Convert.ToBase64String(bytes));
        CheckRoom(_found.Count, _bytes += isNew ? bytes.Length : 0);
        return isNew;
    }

    // The full path with its links resolved, unless one leads out of the folder or back to a folder above itself.
    private string Inside(string name, int links = 0)
    {
        var reached = "";
        foreach (var part in name.Split('/', StringSplitOptions.RemoveEmptyEntries))
        {
            var (parent, entry) = (Path.Join(_folder, reached), new FileInfo(Path.Join(_folder, reached, part)));
            var target = entry.LinkTarget is { } link ? LocalPath.Plain(Path.GetRelativePath(_folder, Path.GetFullPath(link, parent))) : "";
            reached = target is "" ? $"{reached}{part}/"
                : target is not null && links < MostLinks && !reached.StartsWith($"{target}/", StringComparison.Ordinal)
                    ? $"{LocalPath.Plain(Path.GetRelativePath(_folder, Inside(target, links + 1)))}/"
                : throw new InputException($"'{name}' is a link that leads out of the problem's folder, or in a circle. Copy it instead.");
        }

        return Path.Join(_folder, reached.TrimEnd('/'));
    }
}
