using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.RegularExpressions;
using ClusterEma.Model;
using ClusterEma.Problems.Formulas;

namespace ClusterEma.Problems.Code;

/// <summary>The lines that a program reads and writes.</summary>
/// <param name="variables">What it reads.</param>
/// <param name="outputs">What it writes.</param>
/// <param name="isAscii">Whether other letters are escaped, so that a line means the same in every code page.</param>
internal sealed partial class LineFormat(IReadOnlyList<Variable> variables, CodeOutput[] outputs, bool isAscii = true)
{
    private const int LongestNumber = 32;

    private readonly byte[][] _names = [.. variables.Select(variable => Quoted(variable.Name, isAscii))];
    private readonly byte[][]?[] _labels = [.. variables.Select(one => one.Labels?.Select(label => Quoted(label, isAscii)).ToArray())];

    public string Expected => $"one line such as {(TakesNumber ? "1.5 or " : "")}{{"
        + string.Join(", ", outputs.Select(output => $"\"{output.Name}\": {(output.IsVector == true ? "[1.5, 2]" : "1.5")}")) + "}";

    private bool TakesNumber => outputs is [{ IsVector: not true }];

    /// <summary>Whether a line is a reply that is no object: a number, an array, or a word for no value.</summary>
    public static bool IsBareReply(ReadOnlySpan<byte> line) => Bare().IsMatch(Encoding.UTF8.GetString(line));

    public void Write(ArrayBufferWriter<byte> line, ReadOnlySpan<double> values)
    {
        line.ResetWrittenCount();
        for (var v = 0; v < variables.Count; v++)
        {
            var variable = variables[v];
            line.Write(v == 0 ? "{"u8 : ","u8);
            line.Write(_names[v]);
            line.Write(":"u8);
            for (var i = 0; i < variable.Count; i++)
            {
                line.Write(i == 0 ? [] : ","u8);
                line.Write("[[[["u8[..Shape.ArraysAt(variable.Shape, i)]);
                if (_labels[v] is { } labels)
                {
                    line.Write(labels[(int)values[i]]);
                }
                else if ((values[i] + 0.0).TryFormat(line.GetSpan(LongestNumber), out var length, default, CultureInfo.InvariantCulture))
                {
                    line.Advance(length);
                }

                line.Write("]]]]"u8[..Shape.ArraysAt(variable.Shape, i + 1)]);
            }

            values = values[variable.Count..];
        }

        line.Write("}\n"u8);
    }

    /// <summary>Fills the outputs, with NaN where the program marks a failure, or says why the reply cannot be read.</summary>
    public string? Read(ReadOnlySpan<byte> reply, double[][] numbers)
    {
        if (TakesNumber && double.TryParse(reply, NumberStyles.Float, CultureInfo.InvariantCulture, out var number))
        {
            numbers[0] = [number];
            return null;
        }

        try
        {
            return ReadJson(reply, numbers);
        }
        catch (JsonException)
        {
            // JSON has no words for these, and each language prints its own.
            var plain = NotFinite().Replace(Encoding.UTF8.GetString(reply), match => match.Value[0] == '"' ? match.Value : "null");
            try
            {
                return ReadJson(Encoding.UTF8.GetBytes(plain), numbers);
            }
            catch (JsonException)
            {
                // Fortran has exponents of its own.
                numbers[0] = [TakesNumber ? PrintedNumber.Alone(plain, '.') ?? double.NaN : double.NaN];
                return double.IsFinite(numbers[0][0]) ? null : "is neither a number nor a JSON object";
            }
        }
    }

    /// <summary>Whether the last of several lines is an object, and no earlier one could be the reply in its place.</summary>
    public bool IsGreetingAndReply(ReadOnlySpan<byte> lines)
    {
        var last = lines.LastIndexOf((byte)'\n');
        foreach (var line in lines[..last].Split((byte)'\n'))
        {
            if (lines[line].Trim(Transcript.Blank) is [(byte)'{', ..] earlier && Read(earlier, new double[outputs.Length][]) is null)
            {
                return false;
            }
        }

        return lines[last..].TrimStart(Transcript.Blank)[0] == '{';
    }

    private static byte[] Quoted(string text, bool isAscii)
    {
        var escaped = JsonEncodedText.Encode(text, JavaScriptEncoder.UnsafeRelaxedJsonEscaping).Value;
        var units = escaped.Select(unit => isAscii && unit > 127 ? $"\\u{(int)unit:X4}" : $"{unit}");
        return Encoding.UTF8.GetBytes($"\"{string.Concat(units)}\"");
    }

    [GeneratedRegex("""
        "(\\.|[^"\\])*"|[-+]?(nan(\(\w*\))?|infinity|inf)
        """, RegexOptions.IgnoreCase | RegexOptions.NonBacktracking)]
    private static partial Regex NotFinite();

    [GeneratedRegex(@"^(\[[-+0-9.e, ]*\]|null|[-+]?(nan(\(\w*\))?|infinity|inf|[0-9.]+([ed][-+]?[0-9]+)?))$", RegexOptions.IgnoreCase)]
    private static partial Regex Bare();

    [GeneratedRegex(@"^[-+]?(nan?|infinity|inf)\z", RegexOptions.IgnoreCase)]
    private static partial Regex NotFiniteText();

    private static bool IsNumber(JsonElement json) => json.ValueKind == JsonValueKind.Number || IsNoValue(json);

    // The serializers of .NET, Java and R put these words in quotes.
    private static bool IsNoValue(JsonElement json) => json.ValueKind == JsonValueKind.Null
        || (json.ValueKind == JsonValueKind.String && NotFiniteText().IsMatch(json.ToString()));

    private static double Number(JsonElement json) =>
        json.ValueKind == JsonValueKind.Number && json.TryGetDouble(out var number) ? number : double.NaN;

    private static double[]? Numbers(JsonElement json, CodeOutput output) => json.ValueKind switch
    {
        _ when IsNoValue(json) => [double.NaN],
        JsonValueKind.Number when output.IsVector != true => [Number(json)],
        JsonValueKind.Array when output.IsVector != false && json.EnumerateArray().All(IsNumber) =>
            [.. json.EnumerateArray().Select(Number)],
        _ => null,
    };

    private string? ReadJson(ReadOnlySpan<byte> reply, double[][] numbers)
    {
        using var document = JsonDocument.Parse(reply.ToArray());
        var root = document.RootElement;
        var isObject = root.ValueKind == JsonValueKind.Object;
        var isOnlyVector = root.ValueKind == JsonValueKind.Array && outputs is [{ IsVector: true }];
        if (!isObject && !isOnlyVector && root.ValueKind != JsonValueKind.Null)
        {
            return "is not a JSON object of the outputs";
        }

        string? flaw = null;
        var hasNoValue = false;
        foreach (var (i, output) in outputs.Index())
        {
            var member = root;
            var found = !isObject || root.TryGetProperty(output.Name, out member) ? Numbers(member, output) : null;
            flaw ??= found is null ? $"has no {(output.IsVector == true ? "array of numbers" : "number")} for \"{output.Name}\"" : null;
            hasNoValue |= found is not null && !Array.TrueForAll(found, double.IsFinite);
            numbers[i] = found ?? [double.NaN];
        }

        // A program that has answered NaN for one output may well leave out the others.
        return hasNoValue ? null : flaw;
    }
}
