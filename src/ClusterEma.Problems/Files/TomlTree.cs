using ClusterEma.Problems.Text;
using Tomlyn;
using Tomlyn.Parsing;

namespace ClusterEma.Problems.Files;

/// <summary>Builds values with places from Tomlyn's events, which load much sooner than its syntax tree.</summary>
internal sealed class TomlTree
{
    public const int DeepestNesting = 16;

    private readonly SourceText _source;
    private readonly TomlParser _parser;
    private readonly Dictionary<object, char> _definedBy = [];

    private TomlTree(SourceText source) => (_source, _parser) = (source, TomlParser.Create(source.Text));

    private int At => _parser.Current.Span?.Offset ?? 0;

    public static TomlValue Parse(SourceText source)
    {
        try
        {
            var tree = new TomlTree(source);
            tree.Next();
            tree.Next();
            var root = tree.Read("", 0, 0, null);
            tree.Next();
            return root;
        }
        catch (TomlException error)
        {
            var message = error.Diagnostics.FirstOrDefault()?.Message ?? error.Message;
            var place = message.IndexOf(" : error : ", StringComparison.Ordinal);
            throw source.Error(error.Offset ?? 0, $"This is not valid TOML. {(place < 0 ? message : message[(place + 11)..]).Trim().TrimEnd('.')}.");
        }
    }

    private TomlParseEventKind Next() => _parser.MoveNext() ? _parser.Current.Kind : TomlParseEventKind.EndDocument;

    private TomlValue Read(string key, int keyAt, int depth, Dictionary<string, TomlValue>? reopened)
    {
        var (at, current) = (At, _parser.Current);
        return depth > DeepestNesting ? throw _source.Error(at, $"The file nests more than {DeepestNesting} deep.") : new(_source, key, keyAt, at, current.Kind switch
        {
            TomlParseEventKind.StartTable => ReadTable(reopened ?? [], depth),
            TomlParseEventKind.StartArray => ReadArray(key, keyAt, depth),
            TomlParseEventKind.String => _parser.GetString(),
            TomlParseEventKind.Integer => current.GetInt64(),
            TomlParseEventKind.Float => current.GetDouble(),
            TomlParseEventKind.Boolean => current.GetBoolean(),
            TomlParseEventKind.DateTime => (object)current.Kind,
            _ => throw _source.Error(at, "This is not valid TOML. Expected a value."),
        });
    }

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
            var keyEnd = Math.Min(keyAt + (_parser.Current.Span?.Length ?? 0), _source.Text.Length);
            var follower = _source.Text.AsSpan(keyEnd).TrimStart(" \t") is [var next, ..] ? next : '=';
            var earlier = table.GetValueOrDefault(key);
            var reopened = earlier?.Content as Dictionary<string, TomlValue>;
            var opens = Next() == TomlParseEventKind.StartTable;
            var definedBy = reopened is null ? '=' : _definedBy.GetValueOrDefault(reopened, '.');
            if (earlier is not null && (!opens || follower == '=' || definedBy == '=' || (follower, definedBy) is (']', ']')))
            {
                var line = _source.Text.AsSpan(0, earlier.KeyAt).Count('\n') + 1;
                throw _source.Error(keyAt, $"'{key}' is defined twice; the first is on line {line}.");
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
