using System.CommandLine;
using ClusterEma.Cli.Exits;
using ClusterEma.Cli.Output;
using ClusterEma.Cli.Parsing;
using ClusterEma.Problems.Text;

namespace ClusterEma.Cli.Commands;

/// <summary><c>ema init</c>.</summary>
internal sealed class InitCommand : EmaCommand
{
    private readonly Argument<string> _file = new("file")
    {
        Description = "The problem file to write. An existing file is never replaced.",
        DefaultValueFactory = _ => "problem.toml",
    };

    private readonly Option<bool> _program = new("--program")
    {
        Description = "Take the objective from a program instead of a formula, and write a small one in Python.",
        Arity = ArgumentArity.Zero,
    };

    public InitCommand()
        : base("init", "Write a commented problem to start from.", "ema init", "ema init can.toml", "ema init tank/tank.toml --program")
    {
        Add(_file);
        Add(_program);
    }

    public override Task<ExitCode> RunAsync(ParseResult line)
    {
        var problem = ProblemPath(line.GetRequiredValue(_file));
        var files = line.GetValue(_program) ? StarterFiles.ForProgram(problem) : StarterFiles.ForFormula(problem);
        Create(files);
        var next = $"ema run {ShellWord(Quoting.ForArgument(problem))}";
        StandardStreams.Print(
            line.WantsJson(),
            json =>
            {
                json.WriteStartObject();
                json.WriteStartArray("files");
                Array.ForEach(files, file => json.WriteStringValue(Path.GetFullPath(file.Path)));
                json.WriteEndArray();
                json.WriteString("next", next);
                json.WriteEndObject();
            },
            text =>
            {
                text.WriteLine(Printable.Line($"Wrote {string.Join(" and ", files.Select(file => file.Path))}."));
                text.WriteLine("Solve the example as it stands, then make it your own:");
                text.WriteLine($"  {next}");
            });
        return Task.FromResult(ExitCode.Done);
    }

    private static string ProblemPath(string given)
    {
        if (Path.GetFileNameWithoutExtension(given).Length == 0 || Path.GetFileName(given) == "..")
        {
            throw new InputException($"'{given}' names no file. Give a name such as problem.toml.");
        }

        if (Printable.Line(given) != given)
        {
            throw new InputException($"The name '{given}' has a control character.");
        }

        return given.EndsWith(".toml", StringComparison.OrdinalIgnoreCase) ? given : $"{given}.toml";
    }

    /// <summary>Creates all the files or none.</summary>
    private static void Create((string Path, string Text)[] files)
    {
        if (files.Select(file => file.Path).FirstOrDefault(Path.Exists) is { } taken)
        {
            throw new InputException($"{taken} exists already, so nothing was written. Choose another name: ema init NAME.toml");
        }

        var created = new List<string>();
        try
        {
            foreach (var (path, text) in files)
            {
                Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
                using var writer = new StreamWriter(new FileStream(path, FileMode.CreateNew));
                created.Add(path);
                writer.WriteLine(text);
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            created.ForEach(File.Delete);
            throw new InputException($"Cannot write {files[0].Path}: {error.Message}");
        }
    }

    private static string ShellWord(string path) =>
        Quoting.ForShell(path) is var word && word != path && OperatingSystem.IsWindows() ? $"\"{path}\"" : word;
}
