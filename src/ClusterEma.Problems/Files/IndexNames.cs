using ClusterEma.Input;
using ClusterEma.Problems.Formulas;
using ClusterEma.Problems.Tables;

namespace ClusterEma.Problems.Files;

/// <summary>
/// Finds what the indices of variables and lets, and the items of permutations, are called: as the rows of the table that counts them.
/// Make it while the variables' counts and bounds are still formulas.
/// </summary>
internal sealed class IndexNames
{
    private const int MostAliases = 16;
    private const int MostNames = 10_000;

    private readonly TomlValue? _lets;
    private readonly IReadOnlyDictionary<string, Table> _tables;

    // For each variable and each of its indices, what was written that decides its length.
    private readonly Dictionary<string, TomlValue[]> _lengths;
    private readonly Dictionary<Table, string[]?> _rowNames = [];

    public IndexNames(TomlValue root, IReadOnlyDictionary<string, Table> tables)
    {
        (_lets, _tables) = (root["let"], tables);
        _lengths = (root["variables"]?.Table.Values.ToList() ?? [])
            .Where(entry => entry.Content is Dictionary<string, TomlValue>).ToDictionary(
            entry => entry.Key,
            entry => (entry["permutation"] ?? entry["count"])?.Items.ToArray()
                ?? [.. new[] { entry["max"], entry["min"], entry["start"] }.OfType<TomlValue>()
                    .Where(given => TableOf(given) is not null).Take(1)]);
    }

    /// <summary>Empty where no index has names. A permutation with a plain count takes those of the only table with that many.</summary>
    public string[]?[] Of(Variable variable)
    {
        var tables = Array.ConvertAll(_lengths[variable.Name], TableOf);
        if (variable.Kind == VariableKind.Permutation && tables is [null])
        {
            tables = [_tables.Values.Where(table => NamesIn(table)?.Length == variable.Count).ToList() is [var only] ? only : null];
        }

        return Unless([.. variable.Shape.Select((length, index) => NamesIn(tables.ElementAtOrDefault(index)) is { } names
            && names.Length == length ? names : null)]);
    }

    /// <summary>A range that does not begin at 1 is named by its own numbers.</summary>
    public string[]?[] Of(Symbol let, Formula formula) => Unless([.. let.Extents.Zip(formula.Loops, (extent, loop) =>
        NamesIn(TableOf(loop.To, MostAliases)) is { } names && extent.First >= 1 && extent.Last == names.Length
            ? names[(int)(extent.First - 1)..]
        : extent.First == 1 ? null
        : [.. Enumerable.Range(0, extent.Count).Select(i => Quantities.Text(extent.First + i))])]);

    private static string[]?[] Unless(string[]?[] names) => Array.TrueForAll(names, own => own is null) ? [] : names;

    private string[]? NamesIn(Table? table) => table is null || table.Rows.Count > MostNames ? null
        : _rowNames.TryGetValue(table, out var names) ? names
        : _rowNames[table] = table.RowNames;

    private Table? TableOf(TomlValue given) => TableOf(given, MostAliases);

    private Table? TableOf(TomlValue? given, int aliases) => given?.Content is not string || aliases == 0 ? null
        : FormulaParser.Parse(given.Formula) switch
        {
            { Loops: [var loop] } => TableOf(loop.To, aliases - 1),
            { Loops: [], Body: var body } => TableOf(body, aliases - 1),
            _ => null,
        };

    // Of a count such as rows(units) or len(p), or of a vector such as units.pmax.
    private Table? TableOf(Syntax syntax, int aliases) => syntax switch
    {
        Syntax.Call { Function: "rows" or "len", Arguments: [Syntax.Name name] } =>
            _tables.GetValueOrDefault(name.Text) ?? TableOf(name, aliases),
        Syntax.Name { Indices: [], Text: var name } => name.Contains('.', StringComparison.Ordinal)
            ? _tables.GetValueOrDefault(name.Split('.')[0])
            : TableOf(_lets?[name] ?? _lengths?.GetValueOrDefault(name)?.FirstOrDefault(), aliases),
        _ => null,
    };
}
