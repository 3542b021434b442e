using ClusterEma.Input;
using ClusterEma.Problems.Formulas;

namespace ClusterEma.Problems.Files;

/// <summary>Puts numbers in the place of the formulas in [variables], as if the file had listed them.</summary>
internal static class BoundFormulas
{
    /// <summary><paramref name="readLets"/> declares the numbers of [let] in a set, and returns its formulas.</summary>
    public static void Replace(TomlValue? variables, FormulaSet known, Func<FormulaSet, Dictionary<string, FormulaText>> readLets)
    {
        var places = (from entry in variables?.Table.Values.ToList() ?? []
                      where entry.Content is Dictionary<string, TomlValue>
                      from given in entry.Table.Values
                      where given.Key is "min" or "max" or "count" or "step" or "permutation"
                          || (given.Key == "start" && entry["choices"] is null)
                      from value in given.Key == "count" ? given.Items : [given]
                      where value.Content is string
                      select (entry, value)).ToList();
        if (places.Count == 0)
        {
            return;
        }

        var compute = known.Prepare(places.Select(place => place.value.Formula), readLets(known), variables!.Table.Keys);
        var symbols = variables.Placed(compute);
        var room = 2L * Variable.MostNumbers;
        foreach (var ((entry, value), symbol) in places.Zip(symbols))
        {
            var listed = (room -= symbol.Count) >= 0
                ? Listed(value, symbol)
                : throw entry.KeyError($"With '{entry.Key}' the problem has more than {Variable.MostNumbers:N0} variables.");
            if (entry[value.Key]!.Content is List<TomlValue> counts)
            {
                counts[counts.FindIndex(count => ReferenceEquals(count, value))] = listed;
            }
            else
            {
                entry.Table[value.Key] = listed;
            }
        }
    }

    private static TomlValue Listed(TomlValue value, Symbol symbol)
    {
        if (Array.FindIndex(symbol.Numbers, number => !double.IsFinite(number)) is >= 0 and var at)
        {
            var element = symbol.Extents.Length > 0 ? $" for element {at + 1}" : "";
            throw value.Error($"'{value.Key}' must be finite, but is {Quantities.Text(symbol.Numbers[at])}{element}.");
        }

        if (symbol.Count == 0 || (symbol.Extents is not [] && value.Key is not ("min" or "max" or "start")))
        {
            throw value.Error(symbol.Count == 0
                ? $"'{value.Key}' has no numbers, because its table has no rows."
                : $"Expected a number for '{value.Key}', not an array.");
        }

        var level = symbol.Numbers.Select(number => value with { Content = number });
        foreach (var extent in symbol.Extents.Reverse())
        {
            level = level.Chunk(extent.Count).Select(row => value with { Content = row.ToList() });
        }

        return level.Single();
    }
}
