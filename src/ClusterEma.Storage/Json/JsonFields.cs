using System.Text.Json;

namespace ClusterEma.Storage;

/// <summary>Reads an object's fields so that a wrong shape gives an <see cref="InputException"/> that names the field.</summary>
internal readonly struct JsonFields(JsonElement json, string what)
{
    private readonly JsonElement _json = json.ValueKind == JsonValueKind.Object
        ? json
        : throw new InputException($"The {what} must be a JSON object.");

    public static T Parse<T>(ReadOnlyMemory<byte> bytes, Func<JsonElement, T> read)
    {
        try
        {
            using var document = JsonDocument.Parse(bytes);
            return read(document.RootElement);
        }
        catch (JsonException error)
        {
            throw new InputException($"The JSON cannot be read: {error.Message}", error);
        }
    }

    public static string AsText(JsonElement value) => value.GetString() ?? throw new FormatException();

    public static double AsNumber(JsonElement value) =>
        value.GetDouble() is var number && double.IsFinite(number) ? number : throw new FormatException();

    public bool Has(string name) => _json.TryGetProperty(name, out var value) && value.ValueKind != JsonValueKind.Null;

    /// <summary>A field that must be there. <paramref name="kind"/> ends the sentence "… must be".</summary>
    public T Get<T>(string name, string kind, Func<JsonElement, T> read)
    {
        try
        {
            return Has(name) ? read(_json.GetProperty(name)) : throw new InputException($"The {what} lacks '{name}'.");
        }
        catch (Exception error) when (error is InvalidOperationException or FormatException or ArgumentException)
        {
            throw new InputException($"In the {what}, '{name}' must be {kind}.", error);
        }
    }

    public string Text(string name) => Get(name, "a text", AsText);

    public double Number(string name) => Get(name, "a finite number", AsNumber);

    public long Long(string name) => Get(name, "a whole number", value => value.GetInt64());

    public int Int(string name) => Get(name, "a whole number below 2^31", value => value.GetInt32());

    public bool Flag(string name) => Get(name, "true or false", value => value.GetBoolean());

    public string? TextOrNull(string name) => Has(name) ? Text(name) : null;

    public double? NumberOrNull(string name) => Has(name) ? Number(name) : null;

    public long? LongOrNull(string name) => Has(name) ? Long(name) : null;

    public T? ObjectOrNull<T>(string name, Func<JsonElement, T> read)
        where T : class => Has(name) ? Get(name, "an object", read) : null;

    public T Choice<T>(string name)
        where T : struct, Enum => Get(name, $"one of {string.Join(", ", Enum.GetNames<T>()).ToLowerInvariant()}", value =>
            Enum.GetValues<T>().First(choice => choice.ToString().Equals(value.GetString(), StringComparison.OrdinalIgnoreCase)));
}
