using ClusterEma.Problems.Formulas;

namespace ClusterEma.Problems.Code;

/// <summary>What [command] says. <paramref name="Folder"/> is that of the problem file.</summary>
internal sealed record Command(string[] Run, string Folder, TimeSpan Timeout, CodeOutput[] Outputs)
{
    /// <summary>Whether the program's input is closed after each point. Null leaves that to be found out.</summary>
    public bool? Once { get; init; }

    public Template[] Arguments { get; init; } = [];

    /// <summary>What a working folder begins with. Null where the program works in <see cref="Folder"/>.</summary>
    public ProgramFile[]? Files { get; init; }

    public TemplateFile[] Templates { get; init; } = [];

    /// <summary>The file of the working folder that is the standard input, in place of the point as JSON.</summary>
    public string? Input { get; init; }

    /// <summary>Where each output is read. Empty where the program replies.</summary>
    public Reading[] Readings { get; init; } = [];

    /// <summary>Whether to work as on systems other than Linux.</summary>
    public bool IsPortable { get; init; } = !OperatingSystem.IsLinux();

    /// <summary>Whether the program's name is understood as on Windows.</summary>
    public bool IsWindows { get; init; } = OperatingSystem.IsWindows();

    public static string Line(IEnumerable<string> words) =>
        string.Join(' ', words.Select(word => word.Length == 0 || word.Any(char.IsWhiteSpace) ? $"\"{word}\"" : word));

    /// <summary>The program and its arguments. A program that is not among the files is looked for beside the problem file.</summary>
    public string[] Words(ReadOnlySpan<double> values)
    {
        List<string> words = [.. Run];
        if (Files is not null && !IsAmong(Files) && IsBesideProblem())
        {
            words[0] = Path.Combine(Folder, Run[0]);
        }

        foreach (var argument in Arguments)
        {
            words.AddRange(argument.FillArgument(values));
        }

        return [.. words];
    }

    private bool IsAmong(ProgramFile[] files) => LocalPath.Plain(Run[0]) is { } program && files.Any(file => IsWindows
        ? Launch.WindowsNames(program).Contains(file.Name, StringComparer.OrdinalIgnoreCase)
        : file.Name == program);

    // Windows looks in the working folder for a bare name too.
    private bool IsBesideProblem() => Path.GetFileName(Run[0]) != Run[0]
        || (IsWindows && Launch.WindowsNames(Run[0]).Any(name => File.Exists(Path.Combine(Folder, name))));
}
