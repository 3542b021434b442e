using ClusterEma.Input;
using ClusterEma.Model;

namespace ClusterEma.Problems.Files;

/// <summary>Reads one entry of [variables].</summary>
internal static class VariableReader
{
    /// <summary><paramref name="room"/> is how many numbers the problem may still have, checked before any is allocated.</summary>
    public static Variable Read(TomlValue entry, int room)
    {
        var variable = WithoutStart(entry, room);
        if (entry["start"] is not { } start)
        {
            return variable;
        }

        var values = variable.Labels is { } labels
            ? [.. Leaves(start).Select(label => Array.IndexOf(labels, label.Text) is >= 0 and var index
                ? index
                : throw label.Error($"'{entry.Key}' has no choice '{label.Text}'.{Spelling.HintOrList(label.Text, labels)}"))]
            : Bounds(entry, "start", [.. variable.Shape]);
        return start.Placed(() => variable.StartingAt(values));
    }

    private static Variable WithoutStart(TomlValue entry, int room)
    {
        if (entry.Content is not Dictionary<string, TomlValue>)
        {
            throw Objectives.BelongsAtTop(entry) || entry.Key == "tolerance"
                ? entry.KeyError($"'{entry.Key}' belongs at the top of the file, above [variables].")
                : entry.Expected("a table such as { min = 0, max = 1 }");
        }

        entry.AllowOnly("min", "max", "step", "integer", "log", "choices", "count", "permutation", "start");
        var shape = (entry["permutation"] ?? entry["count"]) is { } given ? Counts(given)
            : new[] { entry["min"], entry["max"], entry["start"] }.Select(ShapeOf).MaxBy(own => (own.Length, own.FirstOrDefault()))!;
        if (shape.Aggregate(1.0, (product, length) => product * length) > room)
        {
            throw entry.KeyError($"With '{entry.Key}' the problem has more than {Variable.MostNumbers:N0} variables.");
        }

        if (entry["permutation"] is { } items)
        {
            AllowBeside(entry, "permutation");
            return items.IsArray
                ? throw items.Expected("the number of items")
                : items.Placed(() => Variable.Permutation(entry.Key, shape[0]));
        }

        if (entry["choices"] is { } choices)
        {
            var choice = Choice(entry, choices);
            return shape is [] ? choice : entry["count"]!.Placed(() => choice.Shaped(shape));
        }

        var (kind, step) = (Kind(entry), entry["step"]?.Number ?? 0);
        double[] Side(string key, int side) => entry[key] is null && entry["start"] is not null
            ? Array.ConvertAll(Bounds(entry, "start", shape), start => Implied(kind, start, step, side))
            : Bounds(entry, key, shape);
        var (min, max) = (Side("min", -1), Side("max", 1));
        kind = kind == VariableKind.Continuous && (entry["min"] is null || entry["max"] is null) ? VariableKind.Unbounded : kind;
        var crossed = entry["min"] is { IsArray: true } least ? Leaves(least).Where((_, i) => min[i] > max[i]).FirstOrDefault() : null;
        var culprit = kind == VariableKind.Stepped && step <= 0 ? entry["step"]! : crossed ?? entry["min"] ?? entry["start"]!;
        return culprit.Placed(() => new Variable(entry.Key, kind, min, max, shape, step));
    }

    // A grid or a log scale needs both ends, so one that is left out lies far from the start.
    private static double Implied(VariableKind kind, double start, double step, int side) => kind switch
    {
        VariableKind.Continuous => side * double.PositiveInfinity,
        VariableKind.Log => start * Math.Pow(1e9, side),
        VariableKind.LogInteger => side < 0 ? 1 : start * 1e6,
        VariableKind.Integer => start + (side * Math.Max(1000, Math.Round(100 * Math.Abs(start)))),
        _ => (double)((decimal)Math.Clamp(start, -1e15, 1e15)
            + (side * (decimal)Math.Clamp(step, 0, 1e9) * (decimal)Math.Clamp(
                Math.Round(100 * Math.Abs(start) / (step + 1e-300)), 1000, 1e12))),
    };

    private static int[] Counts(TomlValue count)
    {
        int[] shape = count.Items.Count is >= 1 and <= Shape.MostIndices
            ? [.. count.Items.Select(Count)]
            : throw count.Error($"'{count.Key}' is a number, or a list of up to {Shape.MostIndices}, as in [24, 6] for a matrix.");
        var numbers = shape.Aggregate(1.0, (product, length) => product * length);
        return count.Placed(() =>
        {
            AvailableMemory.CheckVariables(numbers <= Variable.MostNumbers ? (int)numbers : 0, areContinuous: true);
            return shape;
        });
    }

    private static int[] ShapeOf(TomlValue? bound) =>
        bound is not { IsArray: true } ? []
        : ShapeOf(bound.Items.FirstOrDefault()) is { Length: < Shape.MostIndices } inner ? [bound.Items.Count, .. inner]
        : throw bound.Error($"A variable has at most {Shape.MostIndices} indices.");

    private static IEnumerable<TomlValue> Leaves(TomlValue bound) => bound.IsArray ? bound.Items.SelectMany(Leaves) : [bound];

    private static void AllowBeside(TomlValue entry, string key, string? other = null)
    {
        if (entry.Table.Values.FirstOrDefault(value => value.Key != key && value.Key != other && value.Key != "start") is { } extra)
        {
            throw extra.KeyError($"Variable '{entry.Key}' cannot have both '{key}' and '{extra.Key}'.");
        }
    }

    private static int Count(TomlValue count)
    {
        var text = Quantities.Text(count.Number);
        return count.Placed(() => (int)Quantities.Count(text, 1, Variable.MostNumbers));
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
            [{ Key: not "step" }, { Key: not "step" }] => VariableKind.LogInteger,
            _ => throw (kinds[0].Key == "step" ? kinds[1] : entry["step"]!).KeyError(
                $"Variable '{entry.Key}' cannot have both '{kinds[0].Key}' and '{(kinds[0].Key == "step" ? kinds[1].Key : "step")}'."),
        };
    }

    private static double[] Bounds(TomlValue entry, string key, int[] shape)
    {
        var bound = entry[key] ?? throw entry.KeyError($"Variable '{entry.Key}' needs '{key}'. Give it min and max, a start, or choices.");
        if (!bound.IsArray)
        {
            return [.. Enumerable.Repeat(bound.Number, shape.Aggregate(1, (product, length) => product * length))];
        }

        List<TomlValue> level = [bound];
        foreach (var length in shape)
        {
            level = level.Find(row => !row.IsArray || row.Items.Count != length) is not { } odd ? [.. level.SelectMany(row => row.Items)]
                : throw odd.Error(shape is [_]
                    ? $"Variable '{entry.Key}' has {length} values, but '{key}' lists {bound.Items.Count}."
                    : $"Variable '{entry.Key}' has {Shape.Text(shape)} values, so '{key}' is one number, or a list of rows of that size.");
        }

        return [.. level.Select(item => item.Number)];
    }

    private static Variable Choice(TomlValue entry, TomlValue choices)
    {
        AllowBeside(entry, "choices", "count");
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
