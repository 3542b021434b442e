using System.Globalization;

namespace ClusterEma.Storage.Databases;

/// <summary>
/// libpq's connection parameters, each from the URL, or else from the service file, or else from its environment variable.
/// An error says where a value came from and does not quote it, since it may be part of a password.
/// </summary>
internal sealed class PostgresParameters
{
    private static readonly Dictionary<string, string?> Variables = new()
    {
        ["host"] = "PGHOST",
        ["hostaddr"] = "PGHOSTADDR",
        ["port"] = "PGPORT",
        ["dbname"] = "PGDATABASE",
        ["user"] = "PGUSER",
        ["password"] = "PGPASSWORD",
        ["passfile"] = "PGPASSFILE",
        ["service"] = "PGSERVICE",
        ["options"] = "PGOPTIONS",
        ["application_name"] = "PGAPPNAME",
        ["fallback_application_name"] = null,
        ["connect_timeout"] = "PGCONNECT_TIMEOUT",
        ["target_session_attrs"] = "PGTARGETSESSIONATTRS",
        ["require_auth"] = "PGREQUIREAUTH",
        ["channel_binding"] = "PGCHANNELBINDING",
        ["sslmode"] = "PGSSLMODE",
        ["sslrootcert"] = "PGSSLROOTCERT",
        ["sslcert"] = "PGSSLCERT",
        ["sslkey"] = "PGSSLKEY",
        ["sslpassword"] = null,
        ["sslcertmode"] = "PGSSLCERTMODE",
        ["sslsni"] = "PGSSLSNI",
        ["sslnegotiation"] = "PGSSLNEGOTIATION",
        ["ssl_min_protocol_version"] = "PGSSLMINPROTOCOLVERSION",
        ["ssl_max_protocol_version"] = "PGSSLMAXPROTOCOLVERSION",

        // These are refused where they demand something.
        ["sslcrl"] = "PGSSLCRL",
        ["sslcrldir"] = "PGSSLCRLDIR",
        ["gssencmode"] = "PGGSSENCMODE",
        ["requirepeer"] = "PGREQUIREPEER",
        ["min_protocol_version"] = "PGMINPROTOCOLVERSION",

        // These have no effect. None bears on security or on which database is reached.
        ["client_encoding"] = null,
        ["keepalives"] = null,
        ["keepalives_idle"] = null,
        ["keepalives_interval"] = null,
        ["keepalives_count"] = null,
        ["tcp_user_timeout"] = null,
        ["sslcompression"] = null,
        ["krbsrvname"] = null,
        ["gsslib"] = null,
        ["gssdelegation"] = null,
        ["load_balance_hosts"] = null,
        ["max_protocol_version"] = null,
    };

    private readonly Dictionary<string, (string Value, string Source)> _stated = [];

    public PostgresParameters(string url)
    {
        foreach (var (name, value) in PostgresUrl.Parse(url))
        {
            _stated[name] = (value, $"{name} in the URL");
        }

        AddVariable("service");
        if (_stated.TryGetValue("service", out var service))
        {
            var (file, entries) = PostgresFiles.Service(service.Value)
                ?? throw Wrong("service", "names a service that no service file has");
            foreach (var (name, value) in entries)
            {
                _stated.TryAdd(name, (value, $"{name} in {file}"));
            }
        }

        foreach (var name in Names)
        {
            AddVariable(name);
        }

        if (Environment.GetEnvironmentVariable("PGREQUIRESSL") is ['1', ..])
        {
            _stated.TryAdd("sslmode", ("require", "PGREQUIRESSL"));
        }
    }

    public static IReadOnlyCollection<string> Names => Variables.Keys;

    /// <summary>Null where the parameter is missing or empty.</summary>
    public string? this[string name] => _stated.GetValueOrDefault(name).Value is { Length: > 0 } value ? value : null;

    public static StoreException Wrong(string problem) => new(StoreFault.Broken, $"The store's settings cannot be used: {problem}.");

    /// <summary><paramref name="predicate"/> ends a sentence that starts with where the parameter was stated.</summary>
    public StoreException Wrong(string name, string predicate) => Wrong($"{_stated[name].Source} {predicate}");

    public bool IsStated(string name) => _stated.ContainsKey(name);

    /// <summary>One of <paramref name="choices"/>; null where the parameter is missing.</summary>
    public string? Choice(string name, params string[] choices) =>
        !IsStated(name) || choices.Contains(this[name])
            ? this[name]
            : throw Wrong(name, $"must be {string.Join(", ", choices[..^1])} or {choices[^1]}");

    public int? Whole(string name) =>
        this[name] is not { } text ? null
        : int.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out var number) ? number
        : throw Wrong(name, "must be a whole number");

    private void AddVariable(string name)
    {
        if (Variables[name] is { } variable && Environment.GetEnvironmentVariable(variable) is { } value)
        {
            _stated.TryAdd(name, (value, variable));
        }
    }
}
