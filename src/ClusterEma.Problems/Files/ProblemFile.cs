using System.Text;
using ClusterEma.Input;
using ClusterEma.Problems.Code;
using ClusterEma.Problems.Formulas;
using ClusterEma.Problems.Tables;
using ClusterEma.Problems.Text;

namespace ClusterEma.Problems.Files;

/// <summary>A problem, and the defaults that its file gives for a run.</summary>
internal sealed record LoadedProblem(Problem Problem, RunOptions Defaults)
{
    /// <summary>The tables of [data], by their names.</summary>
    public IReadOnlyList<(string Name, Table Table)> Tables { get; init; } = [];

    /// <summary>What [command] says, where the file has one.</summary>
    public Command? Command { get; init; }

    /// <summary>Whether its formulas are linear in the variables, so that a linear solver could prove its optimum.</summary>
    public bool IsLinear { get; init; }

    /// <summary>For a fit: its data and its model at a point.</summary>
    public Func<Solution, FitCurve?>? CurveAt { get; init; }
}

/// <summary>Reads the format of docs/problem-files.md.</summary>
internal static class ProblemFile
{
    /// <summary>The limit to give <see cref="TextFile.Read"/>.</summary>
    public const int MostBytes = 4 << 20;

    /// <summary>The file's text, those of the files that it names, and its folder's absolute path if it names code.</summary>
    public static (string Text, SourceFiles Files, string? Folder) Read(string path)
    {
        var text = TextFile.Read(path, MostBytes, LegacyComments);
        var (root, folder) = (Tree(text, path), Path.GetDirectoryName(Path.GetFullPath(path))!);
        var files = DataReader.Gather(root, Path.GetDirectoryName(path) ?? "");
        return CodeTable.Find(root) is { } code
            ? (text, new SourceFiles(files.Texts.Concat(CodeTable.Attachments(code, folder))), folder)
            : (text, files, null);
    }

    public static LoadedProblem Parse(
        string text, string fileName, SourceFiles? files = null, string? folder = null, FileRules rules = FileRules.Current)
    {
        files ??= SourceFiles.None;
        var root = Tree(text, fileName);
        root.AllowOnly(
            "name", "minimize", "maximize", "fit", "sigma", "subject_to", "tolerance", "noisy", "data", "variables", "let", "constraints",
            "run", "command", "assembly");

        var tables = DataReader.Tables(root, files, rules).ToList();
        try
        {
            return Build(root, tables, files, folder, rules, fileName, () => Parse(text, fileName, files, folder));
        }
        catch (InputException error) when (tables.Select(table => table.Table.Doubt).OfType<string>().FirstOrDefault() is { } doubt)
        {
            // A cover sheet in place of the data causes errors that do not name it.
            throw new InputException($"{error.Message}\n{doubt}", error) { Option = error.Option };
        }
    }

    private static LoadedProblem Build(
        TomlValue root, List<(TomlValue Entry, Table Table)> tables, SourceFiles files, string? folder, FileRules rules, string fileName,
        Func<LoadedProblem> loadToday)
    {
        var byName = tables.ToDictionary(table => table.Entry.Key, table => table.Table);
        var indices = new IndexNames(root, byName);
        BoundFormulas.Replace(root["variables"], WithTables(tables), known => LetTable.Read(root["let"], known));
        var formulas = WithTables(tables);
        var variables = ReadVariables(root, formulas);
        var isNoisy = root["noisy"]?.Flag ?? false;
        var code = CodeTable.Find(root) is { } named ? CodeTable.Read(named, variables, formulas, folder, files, rules, isNoisy) : null;
        var lets = LetTable.Read(root["let"], formulas);
        formulas.AddLets(lets);
        var (sense, goals, fit) = Objectives.Read(root, formulas, rules);
        foreach (var (name, constraint) in Constraints(root))
        {
            formulas.AddConstraint(constraint.Formula, isRelative: root["tolerance"] is null && rules != FileRules.First, name);
        }

        var (create, values) = formulas.Finish(code?.Create, indices.Of);
        var problem = new Problem(Name(root["name"], fileName), variables, create, formulas.Constraints)
        {
            Sense = sense,
            Goals = goals,
            IsFit = fit is not null,
            Residuals = formulas.Residuals,
            NamedValuesAt = values.At,
            NamedColumns = () => values.Columns.Select(own => (own.Name, Objectives.Names(root, own.Name) ? [] : own.Titles)),
            IndexNames = variables.ToDictionary(variable => variable.Name, indices.Of),
            IsNoisy = isNoisy,
            RunsCode = code is not null,
            IsCostly = code is not null && rules != FileRules.First,
            CreateCheapConstraints = formulas.FinishCheap(),
            NamedOutputs = formulas.OutputNames,
            RemembersPoints = code is { RemembersPoints: true },
            GiveUpAfter = code?.GiveUpAfter,
            HasFolders = code?.Command?.Files is not null,
            SharedFolder = code?.Command is { Files: null } command ? command.Folder : null,
            Total = formulas.Total,
            Warnings = rules == FileRules.First
                ? ChangesSinceFirstRules(loadToday, tables.ConvertAll(table => table.Table))
                : [.. tables.SelectMany(table => table.Table.Warnings.Prepend(table.Table.Doubt).OfType<string>()),
                    .. code?.Warnings ?? []],
            Tolerance = root["tolerance"] is not { } tolerance ? Problem.DefaultTolerance
                : tolerance.Number >= 0 ? tolerance.Number
                : throw tolerance.Error("'tolerance' cannot be negative."),
        };
        return new LoadedProblem(problem, root["run"] is { } run ? RunTable.Read(run, problem, files, rules) : new RunOptions())
        {
            Tables = [.. tables.Select(table => (table.Entry.Key, table.Table))],
            Command = code?.Command,
            IsLinear = code is null && formulas.IsLinear && !variables.Exists(variable => variable.Kind == VariableKind.Permutation),
            CurveAt = fit is null ? null : point => FitCurve.Of(fit, values, lets, byName, point.ToArray(), point.NamedIn(problem)),
        };
    }

    private static string[] ChangesSinceFirstRules(Func<LoadedProblem> loadToday, List<Table> tables)
    {
        const string Kept = "This run keeps the way in which an earlier release read its problem.";
        try
        {
            var today = loadToday();
            return today.Tables.Zip(tables).FirstOrDefault(pair => pair.First.Table.Rows.Count != pair.Second.Rows.Count)
                .Second is { } table
                ? [$"{Kept} A new run would read other rows of {table.Sheet.FileName}; `ema check` shows which."]
                : today.Problem.Constraints.FirstOrDefault(c => c.HasMeasuredSize || c.Size < 1) is { } equality
                ? [Problem.AbsoluteEqualityWarning(equality)]
                : [];
        }
        catch (InputException error)
        {
            return [$"{Kept} A new run would be refused: {error.Message}"];
        }
    }

    private static TomlValue Tree(string text, string fileName)
    {
        var source = new SourceText(fileName, text.TrimStart('\uFEFF'));
        return text.Length <= MostBytes
            ? TomlTree.Parse(source)
            : throw source.Error(0, $"The file is too large; the limit is {MostBytes:N0} bytes.");
    }

    // Which code page a file is in cannot be known, but does not matter where only its comments go beyond ASCII.
    private static string? LegacyComments(byte[] bytes)
    {
        var text = TextFile.Western(bytes);
        return text is not null && text.Split('\n').All(line => Ascii.IsValid(line) || IsPlainCode(line.Split('#')[0])) ? text : null;

        static bool IsPlainCode(string code) =>
            Ascii.IsValid(code) && code.AsSpan().Count('"') % 2 == 0 && code.AsSpan().Count('\'') % 2 == 0;
    }

    private static FormulaSet WithTables(List<(TomlValue Entry, Table Table)> tables)
    {
        var formulas = new FormulaSet();
        foreach (var (entry, table) in tables)
        {
            Names.Check(entry, formulas);
            formulas.Declare(entry.Key, table);
        }

        return formulas;
    }

    private static string Name(TomlValue? name, string fileName) =>
        name is null ? Path.GetFileNameWithoutExtension(fileName)
        : string.IsNullOrWhiteSpace(name.Text) || name.Text.Any(char.IsControl) ? throw name.Error("'name' needs one line of text.")
        : name.Text;

    // Those of subject_to, and then the named ones.
    private static IEnumerable<(string? Name, TomlValue Formula)> Constraints(TomlValue root) =>
    [
        .. (root["subject_to"]?.Items ?? []).Select(constraint => ((string?)null, constraint)),
        .. (root["constraints"]?.Table.Values.ToList() ?? []).Select(entry => (entry.Key switch
        {
            _ when Objectives.BelongsAtTop(entry) =>
                throw entry.KeyError($"'{entry.Key}' belongs at the top of the file, above [constraints]."),
            _ when string.IsNullOrWhiteSpace(entry.Key) || entry.Key.Any(char.IsControl) || entry.Key.Length > TextLimits.LongestName =>
                throw entry.KeyError($"A constraint's name is one line of text, of at most {TextLimits.LongestName:N0} characters."),
            var name => (string?)name,
        }, entry)),
    ];

    private static List<Variable> ReadVariables(TomlValue root, FormulaSet formulas)
    {
        var (variables, room) = (new List<Variable>(), Variable.MostNumbers);
        foreach (var entry in root["variables"]?.Table.Values.ToList() ?? [])
        {
            Names.Check(entry, formulas);
            var variable = VariableReader.Read(entry, room);
            variables.Add(variable);
            formulas.Declare(variable);
            room -= variable.Count;
        }

        return variables.Count > 0
            ? variables
            : throw (root["variables"] ?? root).KeyError("The file needs [variables], with an entry such as x = { min = 0, max = 1 }.");
    }
}
