namespace ClusterEma.Storage.Databases;

/// <summary>Reads libpq's URLs. An error quotes no part of the URL: in a malformed one, any part may be the password.</summary>
internal static class PostgresUrl
{
    /// <summary>The parameters that the URL states. Of two with one name, the later counts.</summary>
    public static Dictionary<string, string> Parse(string url)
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

        // An empty part of the address is left to the environment, and an empty parameter is not.
        var (host, port) = server.StartsWith('[') ? Cut(server[1..], server.EndsWith(']') ? "]" : "]:") : Cut(server, ":");
        (string Name, string Value)[] parts =
            [("host", host), ("port", port), ("dbname", database), ("user", user), ("password", password)];
        var parameters = parts.Where(part => part.Value.Length > 0).ToDictionary(part => part.Name, part => Unescape(part.Value));
        foreach (var pair in query.Split('&', StringSplitOptions.RemoveEmptyEntries))
        {
            var (name, value) = (Unescape(Cut(pair, "=").Before), Unescape(Cut(pair, "=").After)) switch
            {
                ("ssl", "true") or ("requiressl", ['1', ..]) => ("sslmode", "require"),
                ("requiressl", _) => ("sslmode", "prefer"),
                var plain => plain,
            };
            if (!PostgresParameters.Names.Contains(name))
            {
                throw Malformed($"it has an unknown parameter. Known: {string.Join(", ", PostgresParameters.Names)}");
            }

            parameters[name] = pair.Contains('=') ? value : throw Malformed($"its {name} has no = and value");
        }

        return parameters;
    }

    public static string WithoutSecrets(string user, string host, int port, string database) =>
        $"postgres://{Uri.EscapeDataString(user)}@{(host.Contains(':') ? $"[{host}]" : Uri.EscapeDataString(host))}:{port}"
        + $"/{Uri.EscapeDataString(database)}";

    private static (string Before, string After) Cut(string text, string mark) =>
        text.Split(mark, 2) is [var before, var after] ? (before, after) : (text, "");

    private static string Unescape(string text) =>
        text.Split('%').Skip(1).All(rest => rest.Length >= 2 && char.IsAsciiHexDigit(rest[0]) && char.IsAsciiHexDigit(rest[1]))
        && Uri.UnescapeDataString(text) is var plain && !plain.Contains('\0')
            ? plain
            : throw Malformed("it has a % that is not an escape. Write % itself as %25");

    private static StoreException Malformed(string reason) =>
        new(StoreFault.Broken, $"The store's URL is wrong: {reason}. The form is postgres://user:password@host:port/database.");
}
