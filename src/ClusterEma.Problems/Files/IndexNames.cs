using System.Text.RegularExpressions;
using ClusterEma.Problems.Tables;

namespace ClusterEma.Problems.Files;

/// <summary>
/// Finds what the indices of a matrix and the items of a permutation are called: as the rows of the table that counts them.
/// </summary>
internal static partial class IndexNames
{
    private const int MostAliases = 16;

    /// <summary>
    /// For each variable, and each number of its count, the table in which that is rows(table), directly or through [let]. Call it while
    /// the counts are still formulas.
    /// </summary>
    public static Dictionary<string, Table?[]> Tables(TomlValue root, IReadOnlyDictionary<string, Table> tables)
    {
        return (root["variables"]?.Table.Values.ToList() ?? []).Where(entry => entry.Content is Dictionary<string, TomlValue>)
            .ToDictionary(entry => entry.Key, entry => (entry["permutation"] ?? entry["count"])?.Items.Select(TableOf).ToArray() ?? []);

        Table? TableOf(TomlValue count)
        {
            var text = count.Content as string;
            for (var aliases = 0; aliases < MostAliases && root["let"]?[text?.Trim() ?? ""]?.Content is string meant; aliases++)
            {
                text = meant;
            }

            return tables.GetValueOrDefault(RowsOf().Match(text ?? "").Groups["table"].Value);
        }
    }

    /// <summary>Null for an index without names. A permutation with a plain count takes those of the only table with that many.</summary>
    public static string[]?[] Of(Variable variable, Table?[] counted, IEnumerable<Table> all) =>
        variable.Kind == VariableKind.Permutation && counted is [null]
            ? [all.Select(table => table.RowNames).Where(names => names?.Length == variable.Count).ToList() is [var only] ? only : null]
            : [.. variable.Shape.Select((_, index) => counted.ElementAtOrDefault(index)?.RowNames)];

    [GeneratedRegex(@"^\s*rows\s*\(\s*(?<table>\w+)\s*\)\s*\z", RegexOptions.NonBacktracking)]
    private static partial Regex RowsOf();
}
