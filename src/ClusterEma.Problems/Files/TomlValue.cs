using System.Globalization;
using ClusterEma.Input;
using ClusterEma.Problems.Formulas;
using ClusterEma.Problems.Text;

namespace ClusterEma.Problems.Files;

/// <summary>A value of a TOML file, with its place and its key. Asking for the wrong type is the user's mistake, and says so.</summary>
internal sealed record TomlValue(SourceText Source, string Key, int KeyAt, int At, object Content)
{
    public string Text => Content as string ?? throw Expected("text in quotes");

    public bool Flag => Content as bool? ?? throw Expected("true or false");

    public double Number => Content switch
    {
        long whole => whole,
        double real => double.IsFinite(real) ? real : throw Error($"'{Key}' must be finite."),
        _ => throw Expected("a number"),
    };

    public bool IsArray => Content is List<TomlValue>;

    /// <summary>The items of an array, or the value itself where one stands for an array of one.</summary>
    public List<TomlValue> Items => Content as List<TomlValue> ?? [this];

    public Dictionary<string, TomlValue> Table => Content as Dictionary<string, TomlValue> ?? throw Expected("a table");

    /// <summary>The value as it would be typed on the command line.</summary>
    public string Argument => Content switch
    {
        string text => text,
        long whole => whole.ToString(CultureInfo.InvariantCulture),
        double real => Quantities.Text(real),
        _ => throw Expected("a number or text"),
    };

    public FormulaText Formula =>
        new(Content as string ?? throw Expected("a formula in quotes"), (offset, message) => Source.Error(OffsetInFile(offset), message));

    public TomlValue? this[string key] => Table.GetValueOrDefault(key);

    public InputException Error(string message) => Source.Error(At, message);

    public InputException KeyError(string message) => Source.Error(KeyAt, message);

    public InputException Expected(string what) => Error($"Expected {what} for '{Key}', not " + Content switch
    {
        string => "text.",
        long or double => "a number.",
        bool => "true or false.",
        List<TomlValue> => "an array.",
        Dictionary<string, TomlValue> => "a table.",
        _ => "a date or time.",
    });

    public void AllowOnly(params string[] keys)
    {
        if (Table.Values.FirstOrDefault(value => !keys.Contains(value.Key)) is { } unknown)
        {
            throw unknown.KeyError($"Unknown key '{unknown.Key}'.{Spelling.HintOrList(unknown.Key, keys)}");
        }
    }

    /// <summary>Gives this value's place to a mistake found by code that knows no places.</summary>
    public T Placed<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (InputException error)
        {
            throw new InputException(Error(error.Message).Message, error);
        }
    }

    // Follows the string as written, through its escapes, to the character at an offset of its decoded text.
    private int OffsetInFile(int offset)
    {
        var raw = Source.Text.AsSpan(At);
        var (escapes, multiline) = (raw[0] == '"', raw.StartsWith("\"\"\"") || raw.StartsWith("'''"));
        raw = raw[(multiline ? 3 : 1)..];
        raw = raw[(raw.StartsWith("\r\n") ? 2 : raw.StartsWith("\n") ? 1 : 0)..];
        for (var decoded = 0; ;)
        {
            while (escapes && raw is ['\\', ' ' or '\t' or '\r' or '\n', ..])
            {
                raw = raw[1..].TrimStart(" \t\r\n");
            }

            if (decoded >= offset || raw.IsEmpty)
            {
                return Source.Text.Length - raw.Length;
            }

            var (written, meant) = raw switch
            {
                ['\\', 'U', ..] when escapes => (10, raw[2..].StartsWith("0000") ? 1 : 2),
                ['\\', var letter, ..] when escapes => (letter switch { 'u' => 6, 'x' => 4, _ => 2 }, 1),
                ['\r', '\n', ..] when Text[decoded] == '\n' => (2, 1),
                _ => (1, 1),
            };
            raw = raw[Math.Min(written, raw.Length)..];
            decoded += meant;
        }
    }
}
