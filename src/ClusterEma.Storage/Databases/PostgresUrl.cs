using System.Globalization;
using Npgsql;

namespace ClusterEma.Storage.Databases;

/// <summary>Reads libpq's URLs. An error quotes no part of the URL: in a malformed one, any part may be the password.</summary>
internal static class PostgresUrl
{
    private static readonly Dictionary<string, Action<NpgsqlConnectionStringBuilder, string>> Parameters = new()
    {
        ["host"] = (to, value) => to.Host = Host(value),
        ["port"] = (to, value) => to.Port = Whole(value, "port", 65535),
        ["dbname"] = (to, value) => to.Database = value,
        ["user"] = (to, value) => to.Username = value,
        ["password"] = (to, value) => to.Password = value,
        ["passfile"] = (to, value) => to.Passfile = value,
        ["sslmode"] = (to, value) => to.SslMode = SslModeOf(value),
        ["sslrootcert"] = (to, value) => to.RootCertificate = value == "system" ? null : value,
        ["sslcert"] = (to, value) => to.SslCertificate = value,
        ["sslkey"] = (to, value) => to.SslKey = value,
        ["sslpassword"] = (to, value) => to.SslPassword = value,
        ["channel_binding"] = (to, value) => to.ChannelBinding = ChannelBindingOf(value),
        ["connect_timeout"] = (to, value) => to.Timeout = Whole(value, "connect_timeout", 600),
        ["application_name"] = (to, value) => to.ApplicationName = value,
        ["options"] = (to, value) => to.Options = value,
    };

    /// <summary>Sets what the URL states, and leaves the rest of <paramref name="settings"/> as it is.</summary>
    public static NpgsqlConnectionStringBuilder Apply(string url, NpgsqlConnectionStringBuilder settings)
    {
        var (address, query) = Cut(Cut(url, "://").After, "?");
        var (authority, database) = Cut(address, "/");
        if (database.Contains('@') || query.Contains('@'))
        {
            throw Malformed("it has an @ after a / or ?. In a name or password, write / as %2F, ? as %3F and @ as %40");
        }

        var at = authority.LastIndexOf('@');
        var (user, password) = Cut(authority[..Math.Max(at, 0)], ":");
        var server = authority[(at + 1)..];
        if (server.Contains(','))
        {
            throw Malformed("it may name one server only");
        }

        var (host, port) = server.StartsWith('[') ? Cut(server[1..], server.EndsWith(']') ? "]" : "]:") : Cut(server, ":");
        (string Name, string Value)[] parts =
        [
            ("host", host), ("port", port), ("dbname", database), ("user", user), ("password", password),
            .. query.Split('&', StringSplitOptions.RemoveEmptyEntries).Select(pair => Cut(pair, "=")),
        ];
        foreach (var (name, value) in parts)
        {
            var set = Parameters.GetValueOrDefault(name)
                ?? throw Malformed($"it has an unknown parameter. Known: {string.Join(", ", Parameters.Keys)}");
            if (value.Length > 0)
            {
                set(settings, Unescape(value));
            }
        }

        // As in libpq, trusting every public authority is only safe where the server's name is checked.
        if (parts.Contains(("sslrootcert", "system")))
        {
            settings.SslMode = SslMode.VerifyFull;
        }

        return settings;
    }

    public static string WithoutSecrets(NpgsqlConnectionStringBuilder settings)
    {
        var user = settings.Username is { } name ? $"{Uri.EscapeDataString(name)}@" : "";
        var host = settings.Host!.Contains(':') ? $"[{settings.Host}]" : Uri.EscapeDataString(settings.Host);
        return $"postgres://{user}{host}:{settings.Port}/{Uri.EscapeDataString(settings.Database ?? "")}";
    }

    private static (string Before, string After) Cut(string text, string mark) =>
        text.Split(mark, 2) is [var before, var after] ? (before, after) : (text, "");

    private static string Unescape(string text) =>
        text.Split('%').Skip(1).All(rest => rest.Length >= 2 && char.IsAsciiHexDigit(rest[0]) && char.IsAsciiHexDigit(rest[1]))
        && Uri.UnescapeDataString(text) is var plain && !plain.Contains('\0')
            ? plain
            : throw Malformed("it has a % that is not an escape. Write % itself as %25");

    private static string Host(string text) =>
        text.StartsWith('/') || Uri.CheckHostName(text) != UriHostNameType.Unknown
            ? text
            : throw Malformed("its host is not a name or an address");

    private static int Whole(string text, string name, int most) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var number) && number >= 1 && number <= most
            ? number
            : throw Malformed($"its {name} must be a whole number from 1 to {most}");

    private static SslMode SslModeOf(string text) => text switch
    {
        "disable" => SslMode.Disable,
        "allow" => SslMode.Allow,
        "prefer" => SslMode.Prefer,
        "require" => SslMode.Require,
        "verify-ca" => SslMode.VerifyCA,
        "verify-full" => SslMode.VerifyFull,
        _ => throw Malformed("its sslmode must be disable, allow, prefer, require, verify-ca or verify-full"),
    };

    private static ChannelBinding ChannelBindingOf(string text) => text switch
    {
        "disable" => ChannelBinding.Disable,
        "prefer" => ChannelBinding.Prefer,
        "require" => ChannelBinding.Require,
        _ => throw Malformed("its channel_binding must be disable, prefer or require"),
    };

    private static StoreException Malformed(string reason) =>
        new(StoreFault.Broken, $"The store's URL is wrong: {reason}. The form is postgres://user:password@host:port/database.");
}
