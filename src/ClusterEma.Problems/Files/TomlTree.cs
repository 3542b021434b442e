using ClusterEma.Problems.Text;
using Tomlyn;
using Tomlyn.Parsing;

namespace ClusterEma.Problems.Files;

/// <summary>Builds values with places from Tomlyn's events, which load much sooner than its syntax tree.</summary>
internal sealed class TomlTree
{
    public const int DeepestNesting = 16;

    public const string BackslashHint =
        @"Between double quotes a backslash begins an escape. Write a path with /, or in single quotes: 'C:\data\units.csv'.";

    private readonly SourceText _source;
    private readonly TomlParser _parser;
    private readonly Dictionary<object, char> _definedBy = [];
    private readonly bool[] _inValue;

    private TomlTree(SourceText source) =>
        (_source, _parser, _inValue) = (source, TomlParser.Create(source.Text), new bool[source.Text.Length + 1]);

    private int At => _parser.Current.Span?.Offset ?? 0;

    private int End => Math.Min(At + (_parser.Current.Span?.Length ?? 0), _source.Text.Length);

    public static TomlValue Parse(SourceText source)
    {
        TomlTree? tree = null;
        try
        {
            tree = new TomlTree(source);
            tree.Next();
            tree.Next();
            var root = tree.Read("", 0, 0, null);
            tree.Next();
            tree.CheckNeighbouringHeaders();
            return root;
        }
        catch (TomlException error)
        {
            var message = (error.Diagnostics.FirstOrDefault()?.Message ?? error.Message).Split(" : error : ", 2)[^1];
            var isEscape = message.Contains("escape", StringComparison.OrdinalIgnoreCase) && source.Text.Contains('\\');
            throw source.Error(
                error.Offset ?? 0, $"This is not valid TOML. {(isEscape ? BackslashHint : $"{message.Trim().TrimEnd('.')}.")}");
        }
        catch (ArgumentOutOfRangeException)
        {
            // Tomlyn throws this while it words its message for an escape that is no character, or is cut off.
            var from = tree?.End ?? 0;
            var escape = source.Text.IndexOf('\\', from);
            throw source.Error(
                Math.Max(from, escape), $"This is not valid TOML. A string here has a broken escape or character. {BackslashHint}");
        }
    }

    private TomlParseEventKind Next() => _parser.MoveNext() ? _parser.Current.Kind : TomlParseEventKind.EndDocument;

    private TomlValue Read(string key, int keyAt, int depth, Dictionary<string, TomlValue>? reopened)
    {
        var (at, current) = (At, _parser.Current);
        object content = current.Kind switch
        {
            _ when depth > DeepestNesting => throw _source.Error(at, $"The file nests more than {DeepestNesting} deep."),
            TomlParseEventKind.StartTable => ReadTable(reopened ?? [], depth),
            TomlParseEventKind.StartArray => ReadArray(key, keyAt, depth),
            TomlParseEventKind.String => _parser.GetString(),
            TomlParseEventKind.Integer => current.GetInt64(),
            TomlParseEventKind.Float => current.GetDouble(),
            TomlParseEventKind.Boolean => current.GetBoolean(),
            TomlParseEventKind.DateTime => current.Kind,
            _ => throw _source.Error(at, "This is not valid TOML. Expected a value."),
        };
        if (content is string or List<TomlValue> && at < End)
        {
            _inValue.AsSpan(at..End).Fill(true);
        }

        return new TomlValue(_source, key, keyAt, at, content);
    }

    // A header that repeats the one before it raises no event at all.
    private void CheckNeighbouringHeaders()
    {
        var (text, previous, previousAt) = (_source.Text, "", 0);
        for (var at = text.IndexOf('['); at >= 0; at = text.IndexOf('[', at + 1))
        {
            if (!_inValue[at] && text.AsSpan(0, at).TrimEnd(" \t") is [] or [.., '\n'] && text[at + 1] != '[')
            {
                var header = text[(at + 1)..text.IndexOf(']', at)].Trim();
                (previous, previousAt) = header == previous ? throw Twice(header, at + 1, previousAt) : (header, at);
            }
        }
    }

    private InputException Twice(string key, int at, int firstAt) =>
        _source.Error(at, $"'{key}' is defined twice; the first is on line {_source.Text.AsSpan(0, firstAt).Count('\n') + 1}.");

    private List<TomlValue> ReadArray(string key, int keyAt, int depth)
    {
        var items = new List<TomlValue>();
        while (Next() != TomlParseEventKind.EndArray)
        {
            items.Add(Read(key, keyAt, depth + 1, null));
        }

        return items;
    }

    // The events do not tell "a = {…}", "[a]" and "a.b" apart, nor refuse a second definition. The character after the key does.
    private Dictionary<string, TomlValue> ReadTable(Dictionary<string, TomlValue> table, int depth)
    {
        while (Next() == TomlParseEventKind.PropertyName)
        {
            var (key, keyAt) = (_parser.GetPropertyName(), At);
            var follower = _source.Text.AsSpan(End).TrimStart(" \t") is [var next, ..] ? next : '=';
            var earlier = table.GetValueOrDefault(key);
            var reopened = earlier?.Content as Dictionary<string, TomlValue>;
            var opens = Next() == TomlParseEventKind.StartTable;
            var definedBy = reopened is null ? '=' : _definedBy.GetValueOrDefault(reopened, '.');
            if (earlier is not null && (!opens || follower == '=' || definedBy == '=' || (follower, definedBy) is (']', ']')))
            {
                throw Twice(key, keyAt, earlier.KeyAt);
            }

            var value = Read(key, keyAt, depth + 1, reopened);
            table.TryAdd(key, opens && follower != '=' ? value with { At = keyAt } : value);
            if (opens && follower != '.')
            {
                _definedBy[value.Content] = follower;
            }
        }

        return table;
    }
}
