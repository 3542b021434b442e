using ClusterEma.Problems.Formulas;

namespace ClusterEma.Problems.Files;

/// <summary>Reads [let]. Its numbers are declared at once, and its formulas returned to be bound later.</summary>
internal static class LetTable
{
    public static Dictionary<string, FormulaText> Read(TomlValue? table, FormulaSet formulas)
    {
        var lets = new Dictionary<string, FormulaText>();
        foreach (var entry in table?.Table.Values.ToList() ?? [])
        {
            Names.Check(entry, formulas);

            // Appended to a file that ends in [let], these would silently be lets and not what they say.
            if (Objectives.BelongsAtTop(entry))
            {
                throw entry.KeyError($"'{entry.Key}' belongs at the top of the file, above [let].");
            }

            if (entry.Content is string)
            {
                lets.Add(entry.Key, entry.Formula);
            }
            else
            {
                formulas.Declare(Constant(entry));
            }
        }

        return lets;
    }

    private static Symbol Constant(TomlValue entry)
    {
        var (level, extents) = (new List<TomlValue> { entry }, new List<Extent>());
        for (; level[0].IsArray; level = [.. level.SelectMany(row => row.Items)])
        {
            var count = level[0].Items.Count;
            extents.Add(level.Find(row => !row.IsArray || row.Items.Count != count || count == 0) is { } odd
                ? throw odd.Error(
                    count == 0 ? $"'{entry.Key}' needs at least one number." : $"Every row of '{entry.Key}' needs {count} items.")
                : new Extent(1, count));
        }

        return Symbol.Constant(entry.Key, [.. level.Select(item => item.Number)], [.. extents]);
    }
}
