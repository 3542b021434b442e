using ClusterEma.Input;
using ClusterEma.Problems.Code;
using ClusterEma.Problems.Formulas;
using ClusterEma.Problems.Text;

namespace ClusterEma.Problems.Files;

/// <summary>What computes a problem's outputs. <paramref name="Warnings"/> may be listed once all formulas are added.</summary>
internal sealed record LoadedCode(Func<IOutputSource> Create, Command? Command, IEnumerable<string> Warnings)
{
    public bool RemembersPoints { get; init; }

    public int? GiveUpAfter { get; init; }
}

/// <summary>Reads [command] and [assembly], the format of docs/programs.md. Reading starts and loads nothing.</summary>
internal static class CodeTable
{
    public static TomlValue? Find(TomlValue root) => (root["command"], root["assembly"]) switch
    {
        ({ }, { } assembly) => throw assembly.KeyError("Give [command] or [assembly], not both."),
        var (command, assembly) => command ?? assembly,
    };

    /// <summary>The files that travel with the problem, in Base64: an assembly, or a program's files and templates.</summary>
    public static IEnumerable<KeyValuePair<string, string>> Attachments(TomlValue table, string folder) =>
        table.Key == "command" ? CommandFiles.Gather(table, folder)
        : table["path"] is { Text: var name } path
            ? [new(name, Convert.ToBase64String(path.Placed(() => TextFile.ReadBytes(Path.Combine(folder, name), AssemblyType.MostBytes))))]
        : [];

    /// <summary>Declares the outputs.</summary>
    public static LoadedCode Read(
        TomlValue table, List<Variable> variables, FormulaSet formulas, string? folder, SourceFiles files, FileRules rules, bool isNoisy)
    {
        table.AllowOnly([.. table.Key == "command" ? CommandTable.Keys : ["path", "type"], "outputs", "cache", "give_up_after"]);
        var outputs = ReadOutputs(table, formulas);
        folder ??= Environment.CurrentDirectory;
        LoadedCode code;
        if (table.Key == "command")
        {
            var command = CommandTable.Read(table, variables, outputs, folder, files);
            var format = new LineFormat(variables, outputs, isAscii: rules != FileRules.First);
            code = new(() => new ProgramObjective(command, format), command, CommandTable.Warnings(table, command, variables, formulas));
        }
        else
        {
            var (path, name) = (Required(table, "path", "\"Model.dll\"").Text, Required(table, "type", "\"Models.Beam\"").Text);
            var type = new AssemblyType(Path.Combine(folder, path), name, () => Convert.FromBase64String(files[path]));
            Array.ForEach(outputs, output => output.IsVector = false);
            code = new(() => type.Create(outputs.Length), null, []);
        }

        var patience = table["give_up_after"];
        code = code with { GiveUpAfter = patience is { Argument: var text } ? (int)patience.Placed(() => Count(text)) : null };
        return (table["cache"]?.Flag ?? true) && !isNoisy && GridMemory.For(variables) is { } memory
            ? code with { Create = () => memory.Around(code.Create()), RemembersPoints = true }
            : code;
    }

    private static long Count(string text) => Quantities.Count(text, 1, int.MaxValue);

    private static TomlValue Required(TomlValue table, string key, string example) =>
        table[key] ?? throw table.KeyError($"[{table.Key}] needs '{key}', such as {key} = {example}.");

    private static CodeOutput[] ReadOutputs(TomlValue table, FormulaSet formulas)
    {
        var (listed, read) = (table["outputs"], table["read"]);
        var names = read?.Table.Values.Select(entry => entry with { Content = entry.Key, At = entry.KeyAt }).ToList()
            ?? listed?.Items ?? [table with { Content = "value" }];
        if (read is not null && listed is not null
            && !names.Select(name => name.Text).ToHashSet().SetEquals(listed.Items.Select(name => name.Text)))
        {
            throw listed.Error("With [command.read], its entries are the outputs. Remove 'outputs', or give the same names in both.");
        }

        var outputs = new List<CodeOutput>();
        foreach (var name in names)
        {
            outputs.Add(new(
                !Tokens.IsName(name.Text) ? throw name.Error($"Formulas cannot use the name '{name.Text}'; use letters, digits and _.")
                : formulas.Knows(name.Text) ? throw name.Error($"The output '{name.Text}' has a name that is already taken.")
                : name.Text));
            formulas.DeclareOutput(outputs[^1]);
        }

        return outputs.Count > 0 ? [.. outputs] : throw (read ?? listed)!.Error($"'{(read ?? listed)!.Key}' needs at least one name.");
    }
}
