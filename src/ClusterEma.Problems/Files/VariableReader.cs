using ClusterEma.Input;

namespace ClusterEma.Problems.Files;

/// <summary>Reads one entry of [variables].</summary>
internal static class VariableReader
{
    /// <summary><paramref name="room"/> is how many numbers the problem may still have, checked before any is allocated.</summary>
    public static Variable Read(TomlValue entry, int room)
    {
        if (entry.Content is not Dictionary<string, TomlValue>)
        {
            throw entry.Key is "minimize" or "maximize" or "subject_to" or "tolerance"
                ? entry.KeyError($"'{entry.Key}' belongs at the top of the file, above [variables].")
                : entry.Expected("a table such as { min = 0, max = 1 }");
        }

        entry.AllowOnly("min", "max", "step", "integer", "log", "choices", "count");
        var count = entry["count"] is { } given ? Count(given) : (int?)null;
        var length = count ?? Math.Max(entry["min"]?.Items.Count ?? 1, entry["max"]?.Items.Count ?? 1);
        if (length > room)
        {
            throw entry.KeyError($"With '{entry.Key}' the problem has more than {Variable.MostNumbers:N0} variables.");
        }

        if (entry["choices"] is { } choices)
        {
            var choice = Choice(entry, choices);
            return count is null ? choice : choice.Repeat(length);
        }

        var (min, max) = (Bounds(entry, "min", length), Bounds(entry, "max", length));
        var (kind, step) = (Kind(entry), entry["step"]?.Number ?? 0);
        var isVector = count is not null || entry["min"]!.IsArray || entry["max"]!.IsArray;
        var crossed = entry["min"]!.IsArray ? entry["min"]!.Items.Where((_, i) => min[i] > max[i]).FirstOrDefault() : null;
        var culprit = kind == VariableKind.Stepped && step <= 0 ? entry["step"]! : crossed ?? entry["min"]!;
        return culprit.Placed(() => new Variable(entry.Key, kind, min, max, isVector, step));
    }

    private static int Count(TomlValue count)
    {
        var text = Quantities.Text(count.Number);
        return count.Placed(() =>
        {
            var length = (int)Quantities.Count(text, 1, Variable.MostNumbers);
            AvailableMemory.CheckVariables(length, areContinuous: true);
            return length;
        });
    }

    private static VariableKind Kind(TomlValue entry)
    {
        var kinds = entry.Table.Values.Where(value => value.Key == "step" || (value.Key is "integer" or "log" && value.Flag)).ToList();
        return kinds switch
        {
            [] => VariableKind.Continuous,
            [{ Key: "step" }] => VariableKind.Stepped,
            [{ Key: "integer" }] => VariableKind.Integer,
            [_] => VariableKind.Log,
            _ => throw kinds[1].KeyError($"Variable '{entry.Key}' cannot have both '{kinds[0].Key}' and '{kinds[1].Key}'."),
        };
    }

    private static double[] Bounds(TomlValue entry, string key, int length)
    {
        var bound = entry[key] ?? throw entry.KeyError($"Variable '{entry.Key}' needs '{key}'. Give it min and max, or choices.");
        if (bound.IsArray)
        {
            return bound.Items.Count == length
                ? [.. bound.Items.Select(item => item.Number)]
                : throw bound.Error($"Variable '{entry.Key}' has {length} values, but '{key}' lists {bound.Items.Count}.");
        }

        var numbers = new double[length];
        Array.Fill(numbers, bound.Number);
        return numbers;
    }

    private static Variable Choice(TomlValue entry, TomlValue choices)
    {
        if (entry.Table.Values.FirstOrDefault(value => value.Key is not ("choices" or "count")) is { } other)
        {
            throw other.KeyError($"Variable '{entry.Key}' cannot have both 'choices' and '{other.Key}'.");
        }

        if (!choices.IsArray)
        {
            throw choices.Expected("an array of labels or of numbers");
        }

        if (choices.Items is [{ Content: string }, ..])
        {
            string[] labels = [.. choices.Items.Select(item => item.Text)];
            return choices.Placed(() => Variable.Choice(entry.Key, labels));
        }

        double[] numbers = [.. choices.Items.Select(item => item.Number)];
        return choices.Placed(() => Variable.Choice(entry.Key, numbers));
    }
}
