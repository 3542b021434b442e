using ClusterEma.Input;
using ClusterEma.Problems.Code;
using ClusterEma.Problems.Formulas;
using ClusterEma.Problems.Text;

namespace ClusterEma.Problems.Files;

/// <summary>Reads the keys that [command] has and [assembly] has not.</summary>
internal static class CommandTable
{
    public static readonly string[] Keys = ["run", "arguments", "files", "templates", "stdin", "read", "timeout", "once"];

    private const string Example = "[\"python3\", \"simulate.py\"]";
    private const int MostWarnings = 5;

    private static readonly TimeSpan DefaultTimeout = TimeSpan.FromHours(1);
    private static readonly TimeSpan LongestTimeout = TimeSpan.FromDays(30);

    public static Command Read(TomlValue table, List<Variable> variables, CodeOutput[] outputs, string folder, SourceFiles stored)
    {
        var run = table["run"] ?? throw table.KeyError($"[command] needs 'run', such as run = {Example}.");
        string[] words = [.. run.Items.Select(word => word.Text)];
        if (words is [] or ["", ..] || words.Any(word => word.Contains('\0')) || (!run.IsArray && words[0].Contains(' ')))
        {
            throw run.Error($"'run' needs the program and each argument apart, such as {Example}. No shell reads them.");
        }

        var timeout = table["timeout"] is { Argument: var text } given ? given.Placed(() => Quantities.Duration(text)) : DefaultTimeout;
        var files = CommandFiles.HasOwnFolder(table) ? CommandFiles.Load(table, stored) : null;
        TemplateFile[] templates = [.. CommandFiles.Templates(table).Select(entry =>
            TemplateFile.Of(entry.Name, CommandFiles.LoadTemplate(entry.Source, stored), variables))];
        return new Command(words, folder, timeout <= LongestTimeout ? timeout : throw table["timeout"]!.Error("The limit is 30d."), outputs)
        {
            Once = Once(table, files is not null),
            Arguments = [.. (table["arguments"]?.Items ?? []).Select(argument => Argument(argument, variables))],
            Files = files,
            Templates = templates,
            Input = Input(table["stdin"], [.. templates.Select(template => template.Name), .. files?.Select(file => file.Name) ?? []]),
            Readings = [.. table["read"]?.Table.Values.Select((entry, i) => Reading(entry, outputs[i])) ?? []],
        };
    }

    public static IEnumerable<string> Warnings(TomlValue table, Command command, List<Variable> variables, FormulaSet formulas)
    {
        foreach (var word in table["run"]!.Items.Where(word => variables.Exists(variable => Mentions(word.Text, variable.Name))).Take(1))
        {
            yield return word.Error(
                $"'run' stays literal, so the program is given '{word.Text}' as it stands. Placeholders belong in 'arguments'.").Message;
        }

        var templates = command.Arguments.Concat(command.Templates.Select(file => file.Template)).ToList();
        var placeholders = templates.SelectMany(one => one.Placeholders).ToList();
        foreach (var doubt in placeholders.DistinctBy(one => one.Text).Select(one => one.Doubt()).OfType<string>().Take(MostWarnings))
        {
            yield return table.KeyError(doubt).Message;
        }

        var unfilled = variables.Except(placeholders.Select(one => one.Variable)).ToDictionary(variable => variable.Name);
        var misses = templates.SelectMany(one => one.NamesInBraces()).Where(miss => unfilled.Remove(miss.Name)).ToList();
        foreach (var (name, braces) in misses.Take(MostWarnings))
        {
            yield return table.KeyError($"{braces} is no placeholder, and nothing else fills in '{name}'. "
                + $"Write {{{name}}}, or {{{name}:.6g}} with a format.").Message;
        }

        var unused = unfilled.Values.Where(variable => !formulas.Uses(variable.Name));
        if ((placeholders.Count > 0 || command.Templates.Length > 0) && unused.Take(MostWarnings).ToList() is [_, ..] names)
        {
            yield return table.KeyError($"No placeholder and no formula uses {string.Join(", ", names.Select(one => $"'{one.Name}'"))}. "
                + $"Unless the program reads the point from its standard input, write {{{names[0].Name}}} where it belongs.").Message;
        }

        static bool Mentions(string word, string name) => "}[:".Any(end => word.Contains($"{{{name}{end}", StringComparison.Ordinal));
    }

    private static bool? Once(TomlValue table, bool hasOwnFolder)
    {
        var key = Array.Find(["arguments", "templates", "read", "stdin"], key => table[key] is not null);
        return table["once"] is { Flag: false } once && key is not null
            ? throw once.Error($"With '{key}' the program is started for each evaluation, so 'once' cannot be false.")
            : table["once"]?.Flag ?? (key is not null || hasOwnFolder ? true : null);
    }

    private static Template Argument(TomlValue argument, List<Variable> variables)
    {
        var text = argument.Argument;
        var template = new Template(text, variables, (offset, message) => argument.Formula.Error(offset, message));
        var vector = template.Placeholders.FirstOrDefault(placeholder => placeholder.Count > 1 && placeholder.Text != text)?.Variable.Name;
        return text.Contains('\0') || template.Placeholders.Any(one => one.Variable.Labels?.Any(label => label.Contains('\0')) == true)
            ? throw argument.Error("An argument cannot hold a zero character.")
            : vector is null ? template
            : throw argument.Error($"A vector becomes one argument an element, so \"{{{vector}}}\" must stand alone. Or name each element, "
                + $"as in \"{{{vector}[1]}},{{{vector}[2]}}\".");
    }

    private static string? Input(TomlValue? input, string[] names) => input is null ? null
        : CommandFiles.PathOf(input) is var name && names.Contains(name) ? name
        : throw input.Error($"'stdin' names a file that 'templates' writes or 'files' lists.{Spelling.Hint(name, names)}");

    private static Reading Reading(TomlValue entry, CodeOutput output)
    {
        entry.AllowOnly("file", "after", "column", "skip", "decimal", "unit");
        var (after, column, unit) = (entry["after"], entry["column"], entry["unit"]);
        var skip = entry["skip"]?.Content switch
        {
            null => 0,
            long rows and >= 0 and <= int.MaxValue when column is not null => (int)rows,
            _ => throw entry["skip"]!.Error("'skip' is a number of rows, and goes with 'column'."),
        };
        output.IsVector = column is not null;
        return new Reading
        {
            File = entry["file"] is { } file ? CommandFiles.PathOf(file) : null,
            After = after is null ? null
                : column is not null ? throw column.KeyError("Give 'after' for a number or 'column' for a vector, not both.")
                : Line(after),
            Column = column?.Content switch
            {
                null => null,
                long number and >= 1 and <= int.MaxValue => new PrintedColumn(null, (int)number) { Skip = skip },
                string => new PrintedColumn(Line(column)) { Skip = skip },
                _ => throw column.Error("'column' is a heading in quotes, or a column's number from 1."),
            },
            DecimalMark = entry["decimal"]?.Text switch
            {
                null or "." => '.',
                "," => ',',
                _ => throw entry["decimal"]!.Error("'decimal' is \".\" or \",\"."),
            },
            Unit = unit is null ? null : after is null ? throw unit.KeyError("'unit' goes with 'after'.") : Line(unit),
        };

        static string Line(TomlValue value) =>
            value.Text.Trim() is { Length: > 0 and <= 1000 } text && !text.AsSpan().ContainsAny('\r', '\n')
                ? text
                : throw value.Error($"'{value.Key}' needs some text of one line.");
    }
}
