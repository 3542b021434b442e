using System.Globalization;
using System.Text.RegularExpressions;
using ClusterEma.Input;

namespace ClusterEma.Problems.Code;

/// <summary>
/// {x}, {x[2]}, {x[2,3]} or {x:10.4f}: <paramref name="Count"/> elements of a variable, from its element <paramref name="First"/>.
/// </summary>
/// <param name="Text">As it was written, with its braces.</param>
/// <param name="Variable">Whose values it stands for.</param>
/// <param name="Offset">Where the variable begins among a point's values.</param>
/// <param name="First">From 0.</param>
/// <param name="Count">More than 1 for a whole vector.</param>
/// <param name="Format">How each is written.</param>
internal sealed partial record Placeholder(string Text, Variable Variable, int Offset, int First, int Count, NumberFormat Format)
{
    private readonly bool _isAlwaysWhole = IsAlwaysWhole(Variable, First, Count);

    /// <summary>Null where the braces and their content do not have the form of a placeholder, and are the program's own.</summary>
    public static Placeholder? Parse(string text, IReadOnlyDictionary<string, (Variable Variable, int Offset)> variables)
    {
        if (Form().Match(text) is not { Success: true, Groups: var parts })
        {
            return null;
        }

        var (name, style) = (parts["name"].Value, parts["format"].Value);
        var format = NumberFormat.Parse(style);
        if (!variables.TryGetValue(name, out var found))
        {
            return format is null && Spelling.Closest(name, variables.Keys) is null ? null : throw new InputException(
                $"There is no variable '{name}' for {text}.{Spelling.HintOrList(name, [.. variables.Keys])} "
                + $"To pass the braces on to the program, write {{{text}}}.");
        }

        var (variable, first, count) = (found.Variable, 0, found.Variable.Count);
        if (parts["index"] is { Success: true, Value: var index })
        {
            (first, count) = (ElementOf(variable, index.Split(','), text), 1);
        }

        var mistake = format switch
        {
            null => $"'{style}' is not a format. Write one such as 10.4f, .6e, .8g or 5d.",
            not ({ Type: null or 's', Precision: null, Sign: "", PadsWithZeros: false }) when variable.Labels is not null =>
                $"'{name}' is a label, and takes only a width.",
            { Type: 's' } when variable.Labels is null => $"'{name}' is a number, and s is for labels.",
            { Type: 'd' } when !IsAlwaysWhole(variable, first, count) => $"'{name}' is not always a whole number. To round it, write .0f.",
            _ => null,
        };
        return mistake is null
            ? new(text, variable, found.Offset, first, count, format!)
            : throw new InputException($"In {text}, {mistake}");
    }

    public string[] Fill(ReadOnlySpan<double> values) => Array.ConvertAll(values.Slice(Offset + First, Count).ToArray(), Write);

    /// <summary>How the format could give the program other values than the user means, judged at the bounds.</summary>
    public string? Doubt()
    {
        for (var i = First; i < First + Count && Format != NumberFormat.Plain; i++)
        {
            var ends = Variable.Numbers ?? (Variable.Labels is { } labels
                ? [.. labels.Select((_, index) => (double)index)]
                : Array.ConvertAll([Variable.Min[i], Variable.Max[i]], end => double.IsFinite(end) ? end : Variable.Starts![i]));
            var texts = Array.ConvertAll(ends, Write);
            if (Format.Width > 0 && Array.Find(texts, text => text.Length > Format.Width) is { } wide)
            {
                return $"{Text} is too narrow for {wide}, which would shift the rest of its line.";
            }

            if (Variable.Labels is null && ends.Distinct().Count() > texts.Distinct().Count())
            {
                return $"{Text} has too few digits: it writes different values of '{Variable.Name}', even its bounds or choices, alike.";
            }

            if (Variable.Kind == VariableKind.Log && !texts[0].AsSpan().ContainsAnyInRange('1', '9'))
            {
                return $"{Text} writes the lower bound of '{Variable.Name}' as {texts[0].Trim()}. Use an exponent, as in .6e.";
            }
        }

        return null;
    }

    private static int ElementOf(Variable variable, string[] indices, string text)
    {
        if (indices.Length != variable.Shape.Count && variable.Shape.Count != 1)
        {
            throw new InputException(variable.IsVector
                ? $"'{variable.Name}' takes {variable.Shape.Count} indices, as in {{{variable.ElementName(0)}}}, and not as in {text}."
                : $"'{variable.Name}' is a single value, so {text} takes no index.");
        }

        return variable.Shape.Zip(variable.Shape.Count == 1 ? [string.Join(',', indices)] : indices).Aggregate(0, (element, index) =>
            int.TryParse(index.Second, CultureInfo.InvariantCulture, out var number) && number >= 1 && number <= index.First
                ? (element * index.First) + number - 1
                : throw new InputException($"The index in {text} must be a number from 1 to {index.First}."));
    }

    private static bool IsAlwaysWhole(Variable variable, int first, int count) => variable.Numbers?.All(double.IsInteger)
        ?? Enumerable.Range(first, count).All(i => variable.IsWhole || (double.IsInteger(variable.Min[i])
            && (variable.Min[i] == variable.Max[i] || (variable.Kind == VariableKind.Stepped && double.IsInteger(variable.Step)))));

    [GeneratedRegex(@"^\{(?<name>[\p{L}_][\w]*)(?:\[(?<index>[^\[\]]*)\])?(?::(?<format>[^\r\n]*))?\}\z")]
    private static partial Regex Form();

    private string Write(double value) =>
        Variable.Labels is { } labels ? Format.Write(labels[(int)value]) : Format.Write(value, _isAlwaysWhole);
}
