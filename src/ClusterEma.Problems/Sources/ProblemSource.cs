using ClusterEma.Input;
using ClusterEma.Problems.Catalogue;
using ClusterEma.Problems.Files;
using ClusterEma.Problems.Text;

namespace ClusterEma.Problems.Sources;

/// <summary>A problem as it was submitted: plain data that can be stored or sent, and loads anywhere without files.</summary>
/// <param name="Name">The name in the catalogue, or the file's path as the user gave it.</param>
/// <param name="Text">The file's text; null for a problem of the catalogue.</param>
/// <param name="Dimension">The size of a scalable problem of the catalogue.</param>
/// <param name="Shift">The seed that moves its optimum.</param>
internal sealed record ProblemSource(string Name, string? Text = null, int? Dimension = null, long? Shift = null)
{
    /// <summary>The data that the problem read where it was submitted.</summary>
    public SourceFiles Files { get; init; } = SourceFiles.None;

    /// <summary>The absolute path of the file's folder, where the file names a program or an assembly.</summary>
    public string? Folder { get; init; }

    public FileRules Rules { get; init; } = FileRules.Current;

    public bool IsFile => Text is not null;

    /// <summary>Finds a name in the catalogue, or else reads the file. <c>./sphere</c> is the file of that name.</summary>
    public static ProblemSource Resolve(string nameOrPath, int? dimension, long? shift)
    {
        if (ProblemCatalogue.FindOrNull(nameOrPath) is { } known)
        {
            return new ProblemSource(known.Name, null, dimension, shift).WithFiles();
        }

        var isPath = nameOrPath.EndsWith(".toml", StringComparison.OrdinalIgnoreCase) || Path.GetFileName(nameOrPath) != nameOrPath;
        if (!isPath && !Path.Exists(nameOrPath))
        {
            var hint = File.Exists($"{nameOrPath}.toml")
                ? $" Did you mean '{nameOrPath}.toml'?"
                : Spelling.Hint(nameOrPath, ProblemCatalogue.All.Select(entry => entry.Name));
            throw new InputException(
                $"There is no problem or file named '{nameOrPath}'.{(hint.Length > 0 ? hint : " See `ema list problems`.")}");
        }

        if (dimension is not null || shift is not null)
        {
            throw new InputException($"It applies to problems of the catalogue only; {nameOrPath} states its own variables.")
            {
                Option = dimension is not null ? "dim" : "shift",
            };
        }

        var (text, files, folder) = ProblemFile.Read(nameOrPath);
        return new ProblemSource(nameOrPath, text) { Files = files, Folder = folder };
    }

    /// <summary>Adds this machine's data to a problem of the catalogue that came by name alone.</summary>
    public ProblemSource WithFiles() =>
        IsFile || !Files.IsEmpty ? this : this with { Files = ProblemCatalogue.Find(Name).Files(Dimension, Shift) };

    public LoadedProblem Load() => Text is null
        ? new LoadedProblem(ProblemCatalogue.Find(Name).Create(Dimension, Shift, Files), new RunOptions())
        : ProblemFile.Parse(Text, Name, Files, Folder, Rules);
}
