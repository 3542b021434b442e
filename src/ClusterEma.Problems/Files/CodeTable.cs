using ClusterEma.Input;
using ClusterEma.Problems.Code;
using ClusterEma.Problems.Formulas;
using ClusterEma.Problems.Text;

namespace ClusterEma.Problems.Files;

/// <summary>Reads [command] and [assembly], the format of docs/programs.md. Reading starts and loads nothing.</summary>
internal static class CodeTable
{
    private static readonly TimeSpan DefaultTimeout = TimeSpan.FromHours(1);
    private static readonly TimeSpan LongestTimeout = TimeSpan.FromDays(30);

    public static TomlValue? Find(TomlValue root) => (root["command"], root["assembly"]) switch
    {
        ({ }, { } assembly) => throw assembly.KeyError("Give [command] or [assembly], not both."),
        var (command, assembly) => command ?? assembly,
    };

    /// <summary>The files that travel with the problem: an assembly, in Base64.</summary>
    public static IEnumerable<KeyValuePair<string, string>> Attachments(TomlValue table, string folder)
    {
        if (table.Key == "assembly" && table["path"] is { Text: var name } path)
        {
            var image = path.Placed(() => TextFile.ReadBytes(Path.Combine(folder, name), AssemblyType.MostBytes));
            yield return new(name, Convert.ToBase64String(image));
        }
    }

    /// <summary>Declares the outputs, and returns the factory of what computes them.</summary>
    public static Func<IObjective> Read(TomlValue table, List<Variable> variables, FormulaSet formulas, string? folder, SourceFiles files)
    {
        string[] own = table.Key == "command" ? ["run", "timeout", "once"] : ["path", "type"];
        table.AllowOnly([.. own, "outputs", "cache"]);
        var outputs = ReadOutputs(table, formulas);
        folder ??= Environment.CurrentDirectory;
        var create = table.Key == "command" ? Program(table, new LineFormat(variables, outputs), folder) : Assembly(table, folder, files);
        return (table["cache"]?.Flag ?? true) && GridMemory.For(variables, outputs.Length) is { } memory
            ? () => memory.Around(create())
            : create;
    }

    private static string[] ReadOutputs(TomlValue table, FormulaSet formulas)
    {
        var names = table["outputs"]?.Items ?? [table with { Content = "value" }];
        foreach (var name in names)
        {
            formulas.DeclareOutput(
                !Tokens.IsName(name.Text) ? throw name.Error($"Formulas cannot use the name '{name.Text}'; use letters, digits and _.")
                : formulas.Knows(name.Text) ? throw name.Error($"The output '{name.Text}' has a name that is already taken.")
                : name.Text);
        }

        return names.Count > 0 ? [.. names.Select(name => name.Text)] : throw table["outputs"]!.Error("'outputs' needs at least one name.");
    }

    private static Func<IObjective> Program(TomlValue table, LineFormat format, string folder)
    {
        const string Example = "[\"python3\", \"simulate.py\"]";
        var run = Required(table, "run", Example);
        string[] words = [.. run.Items.Select(word => word.Text)];
        if (words is [] or ["", ..] || words.Any(word => word.Contains('\0')) || (!run.IsArray && words[0].Contains(' ')))
        {
            throw run.Error($"'run' needs the program and each argument apart, such as {Example}. No shell reads them.");
        }

        var timeout = table["timeout"] is { Argument: var text } given ? given.Placed(() => Quantities.Duration(text)) : DefaultTimeout;
        var command = new Command(words, folder, timeout <= LongestTimeout ? timeout : throw table["timeout"]!.Error("The limit is 30d."))
        {
            Once = table["once"]?.Flag,
        };
        return () => new ProgramObjective(command, format);
    }

    private static Func<IObjective> Assembly(TomlValue table, string folder, SourceFiles files)
    {
        var (path, type) = (Required(table, "path", "\"Model.dll\"").Text, Required(table, "type", "\"Models.Beam\"").Text);
        return new AssemblyType(Path.Combine(folder, path), type, () => Convert.FromBase64String(files[path])).Create;
    }

    private static TomlValue Required(TomlValue table, string key, string example) =>
        table[key] ?? throw table.KeyError($"[{table.Key}] needs '{key}', such as {key} = {example}.");
}
