using System.Text;

namespace ClusterEma.Storage.Databases;

/// <summary>The files that libpq reads besides the URL and the environment.</summary>
internal static class PostgresFiles
{
    public static string DefaultPasswordFile => Path.Combine(Home, OperatingSystem.IsWindows() ? "pgpass.conf" : ".pgpass");

    private static string Home => OperatingSystem.IsWindows()
        ? Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.ApplicationData), "postgresql")
        : Environment.GetFolderPath(Environment.SpecialFolder.UserProfile, Environment.SpecialFolderOption.DoNotVerify);

    /// <summary>Where a certificate, key or revocation list is unless a parameter names it.</summary>
    public static string DefaultTlsFile(string name) => Path.Combine(Home, OperatingSystem.IsWindows() ? "" : ".postgresql", name);

    /// <summary>A service's parameters, from the user's service file or else the machine's. Null where neither has the service.</summary>
    public static (string File, List<(string Name, string Value)> Entries)? Service(string service)
    {
        var chosen = Environment.GetEnvironmentVariable("PGSERVICEFILE");
        string[] files =
        [
            chosen ?? Path.Combine(Home, ".pg_service.conf"),
            Path.Combine(Environment.GetEnvironmentVariable("PGSYSCONFDIR") ?? "/etc/postgresql-common", "pg_service.conf"),
        ];
        foreach (var file in files.Where(file => file == chosen || File.Exists(file)))
        {
            var section = Lines(file)
                .Select((line, index) => (Text: line.Trim(), Number: index + 1))
                .Where(line => line.Text is not ([] or ['#', ..]))
                .SkipWhile(line => !line.Text.StartsWith($"[{service}]", StringComparison.Ordinal))
                .ToList();
            if (section.Count > 0)
            {
                var entries = section.Skip(1).TakeWhile(line => line.Text[0] != '[').Select(line =>
                    line.Text.Split('=', 2) is [var name and not "service", var value] && PostgresParameters.Names.Contains(name)
                        ? (name, value)
                        : throw PostgresParameters.Wrong($"line {line.Number} of {file} is not a known parameter as name=value"));
                return (file, [.. entries]);
            }
        }

        return null;
    }

    /// <summary>The password of the first line that matches the host, port, database and user in <paramref name="login"/>.</summary>
    public static string? Password(string file, string[] login) => !File.Exists(file) ? null : Lines(file)
        .Where(line => !line.StartsWith('#'))
        .Select(Fields)
        .FirstOrDefault(fields => fields.Count > login.Length && login.Zip(fields).All(pair => (pair.Second ?? pair.First) == pair.First))
        is { } match ? match[login.Length] ?? "*" : null;

    // Colons separate the fields, and a backslash escapes the next character. A field that is a bare * is null, and matches anything.
    private static List<string?> Fields(string line)
    {
        var (fields, field, start) = (new List<string?>(), new StringBuilder(), 0);
        for (var i = 0; i <= line.Length; i++)
        {
            if (i == line.Length || line[i] == ':')
            {
                fields.Add(line[start..i] == "*" ? null : field.ToString());
                field.Clear();
                start = i + 1;
            }
            else
            {
                field.Append(line[i] == '\\' && i + 1 < line.Length ? line[++i] : line[i]);
            }
        }

        return fields;
    }

    private static string[] Lines(string file)
    {
        try
        {
            return File.ReadAllLines(file);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw PostgresParameters.Wrong($"the file {file} cannot be read: {error.Message.TrimEnd('.')}");
        }
    }
}
