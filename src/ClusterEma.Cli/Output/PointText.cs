using ClusterEma.Model;

namespace ClusterEma.Cli.Output;

/// <summary>
/// A point for reading, of bounded length. Variables keep all their digits, so that a copied point stays feasible. They get the room
/// first: while any is left out, so are all constraints that have slack.
/// </summary>
internal static class PointText
{
    private const int MostVariableRows = 100;
    private const int MostRows = 40;
    private const int MostElements = 10;
    private const int ItemsPerLine = 15;
    private const int LongestLine = 100;

    // Without measured slopes, a constraint with no more slack than this counts as binding.
    private const double NoSlack = 1e-6;

    private const double StrongCorrelation = 0.99;

    public static void Write(TextWriter text, Solution point)
    {
        var bounds = (point.Binding ?? []).Where(limit => limit.Kind is BindingKind.Min or BindingKind.Max).ToLookup(limit => limit.Name);
        string[] Notes(VariableValue variable, int i) =>
        [
            .. point.Fit is null ? Array.Empty<string>()
                : [point.Fit.KnownErrors.TryGetValue(variable.ElementName(i), out var error) ? Figures.Number(error, 3) : "none"],
            bounds[variable.Title(i)].FirstOrDefault() is { } bound ? Figures.Binding(bound) : "",
        ];

        string[] header = ["Variable", "Value", .. point.Fit is null ? Array.Empty<string>() : ["Standard error"]];
        var isWhole = WriteValues(text, header, point.Variables, MostVariableRows, Figures.Exact, Notes);
        WriteFit(text, point.Fit);
        WriteValues(text, ["Named value", "Value"], point.Outputs, isWhole ? MostRows : 0, number => Figures.Number(number), (_, _) => []);
        WriteConstraints(text, point, isWhole);
        if (point.Binding?.Any(limit => limit.Price is not null) == true)
        {
            text.WriteLine($"\n{Figures.PriceMeaning}");
        }
    }

    // Returns whether every number is shown. Where they take more rows than there is room for, long vectors lose their middles.
    private static bool WriteValues(
        TextWriter text, string[] header, IReadOnlyList<VariableValue> values, int room, Func<double, string> write,
        Func<VariableValue, int, string[]> notes)
    {
        var lines = values.Take(Math.Max(room, MostRows)).Select(value => (Value: value, Lines: Lines(value, write))).ToList();
        var fits = lines.Sum(one => one.Lines?.Count ?? (long)one.Value.Numbers.Count) <= room;
        lines = fits ? lines : [.. lines.Take(MostRows)];
        var rows = lines.SelectMany(one => one.Lines ?? Rows(one.Value, fits ? room : MostElements, write, notes));
        WriteTable(text, header, [.. rows], values.Count - lines.Count, "");
        return lines.Count == values.Count
            && (fits || lines.TrueForAll(one => one.Lines is not null || one.Value.Numbers.Count <= MostElements));
    }

    private static void WriteFit(TextWriter text, FitSummary? fit)
    {
        string[] names = [.. fit?.KnownErrors.Keys ?? []];
        var strong = names.SelectMany((_, a) => Enumerable.Range(0, a).Select(b => (A: a, B: b, Size: fit!.Correlations[a][b])))
            .Where(pair => Math.Abs(pair.Size) > StrongCorrelation).OrderByDescending(pair => Math.Abs(pair.Size)).Take(3)
            .Select(pair => $"{names[pair.B]} and {names[pair.A]} ({Figures.Number(pair.Size, 4)})").ToList();
        if (fit?.Reason is { } reason)
        {
            text.WriteLine($"\nStandard errors are missing. {Printable.Line(reason)}");
        }

        if (strong.Count > 0)
        {
            text.WriteLine($"\nThe data hardly tell these apart, by their correlation: {Printable.Line(string.Join(", ", strong))}.");
        }
    }

    private static void WriteConstraints(TextWriter text, Solution point, bool hasRoom)
    {
        var binding = point.Binding?.Where(limit => limit.Kind is BindingKind.Inequality or BindingKind.Equality)
            .ToLookup(limit => limit.Name);
        bool Matters(ConstraintValue one) => !one.IsSatisfied || (binding?.Contains(one.Name) ?? (one.IsEquality || one.Slack <= NoSlack));
        string[] Row(ConstraintValue one) =>
        [
            one.Name, Figures.Number(one.Slack, 6),
            !one.IsSatisfied ? "BROKEN"
                : binding?[one.Name].FirstOrDefault() is { } limit ? $"holds and {Figures.Binding(limit)}"
                : "holds",
        ];

        var all = point.Constraints;
        var shown = hasRoom && all.Count <= MostRows ? all
            : [.. all.Where(one => hasRoom || Matters(one)).OrderBy(one => !Matters(one)).ThenBy(one => one.Slack).Take(MostRows)];
        WriteTable(text, ["Constraint", "Slack", ""], [.. shown.Select(Row)], shown.Count > 0 ? all.Count - shown.Count : 0,
            " with no less slack");
        if (shown.Count == 0 && all.Count > 0)
        {
            text.WriteLine($"\nEvery constraint holds with slack; --json prints all {Figures.Count(all.Count)}.");
        }
    }

    private static void WriteTable(TextWriter text, string[] header, List<string[]> rows, int hidden, string which)
    {
        if (rows.Count > 0)
        {
            text.WriteLine();
            Columns.Write(text, [header, .. rows]);
        }

        if (hidden > 0)
        {
            text.WriteLine($"... and {Figures.Count(hidden)} more{which}; --json prints all");
        }
    }

    private static IEnumerable<string[]> Rows(
        VariableValue value, int most, Func<double, string> write, Func<VariableValue, int, string[]> notes)
    {
        string[] Row(int i) => [value.Title(i), Text(value, i, write), .. notes(value, i)];
        var count = value.Numbers.Count;
        return count <= most ? Enumerable.Range(0, count).Select(Row)
            : [.. Enumerable.Range(0, most - 2).Select(Row), ["...", $"{Figures.Count(count - most + 1)} more; --json prints all"],
                Row(count - 1)];
    }

    private static string Text(VariableValue value, int i, Func<double, string> write) =>
        value.Labels?[i] ?? write(value.Numbers[i]) + (value.ItemNames is { } names ? $" ({names[(int)value.Numbers[i] - 1]})" : "");

    // An ordering means nothing in part, and a table is read by its rows. Null where the value is neither, or would not fit.
    private static List<string[]>? Lines(VariableValue value, Func<double, string> write)
    {
        var count = value.Numbers.Count;
        var isOrder = value is { Shape: [> MostElements and <= MostRows * ItemsPerLine], Labels: null }
            && (value.ItemNames is null || count > MostVariableRows)
            && value.Numbers.Order().SequenceEqual(Enumerable.Range(1, count).Select(item => (double)item));
        var lines = (count + ItemsPerLine - 1) / ItemsPerLine;
        var width = isOrder ? (count + lines - 1) / lines : value.Shape is [_, .., var last] ? last : 0;
        if (width == 0 || count > MostRows * width)
        {
            return null;
        }

        string[] texts = [.. value.Numbers.Select((number, i) => value.Labels?[i] ?? write(number))];
        var names = isOrder || value.IndexNames.Count == 0 ? [] : value.IndexNames[^1] ?? [];
        var room = texts.Concat(names).Max(text => text.Length);
        string Line(IEnumerable<string> cells) =>
            string.Join(' ', cells.Select(text => value.Labels is null ? text.PadLeft(room) : text.PadRight(room))).TrimEnd();
        return (room + 1) * width > LongestLine ? null :
        [
            .. names.Count > 0 ? [["", Line(names)]] : Array.Empty<string[]>(),
            .. texts.Chunk(width).Select((line, row) => new[]
            {
                isOrder ? $"{value.Name}[{(row * width) + 1}..{(row * width) + line.Length}]"
                    : Shape.ElementName(value.Name, [.. value.Shape.SkipLast(1)], row, value.IndexNames),
                Line(line),
            }),
        ];
    }
}
