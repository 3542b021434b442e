using System.Globalization;
using System.Net;
using Npgsql;

namespace ClusterEma.Storage.Databases;

/// <summary>
/// Makes Npgsql connect as libpq would. Npgsql reads some of libpq's variables itself, by other rules, so every setting is stated to it.
/// </summary>
internal sealed class PostgresSettings
{
    private const int LongestTimeout = 600;

    private static readonly Dictionary<string, string> LoginMethods = new()
    {
        ["password"] = "Password",
        ["md5"] = "MD5",
        ["scram-sha-256"] = "ScramSHA256",
        ["gss"] = "GSS",
        ["sspi"] = "SSPI",
        ["none"] = "None",
    };

    private readonly PostgresParameters _parameters;
    private readonly NpgsqlConnectionStringBuilder _driver;
    private readonly PostgresTls _tls;
    private readonly string[] _login;
    private readonly string? _session;

    public PostgresSettings(string url)
    {
        var parameters = _parameters = new PostgresParameters(url);
        var (host, address, port) = Server(parameters);
        var user = parameters["user"] ?? Environment.UserName;
        var database = parameters["dbname"] ?? user;
        var binding = parameters.Choice("channel_binding", "disable", "prefer", "require") ?? "prefer";
        RefuseUnsupported(parameters, IsSocket(address));
        Location = PostgresUrl.WithoutSecrets(user, address, port, database);
        _login = [host == DefaultHost ? "localhost" : host, port.ToString(CultureInfo.InvariantCulture), database, user];
        _session = parameters.Choice("target_session_attrs", "any", "read-write", "read-only", "primary", "standby", "prefer-standby");
        _driver = new NpgsqlConnectionStringBuilder
        {
            Host = address,
            Port = port,
            Username = user,
            Database = database,
            ApplicationName = parameters["application_name"] ?? parameters["fallback_application_name"] ?? "ema",

            // Npgsql takes PGOPTIONS for empty options, and the server takes a space for none.
            Options = parameters["options"] ?? (parameters.IsStated("options") && HasOptionsVariable ? " " : null),
            ChannelBinding = Enum.Parse<ChannelBinding>(binding, ignoreCase: true),
            RequireAuth = AllowedLogins(parameters, needsBinding: binding == "require"),
            Timeout = (parameters.Whole("connect_timeout") ?? 5) is > 0 and < LongestTimeout and var seconds ? seconds : LongestTimeout,
            ClientEncoding = "UTF8",
            GssEncryptionMode = GssEncryptionMode.Disable,
            CommandTimeout = 10,
            CancellationTimeout = -1,
            MaxPoolSize = 16,
            NoResetOnClose = true,
            Enlist = false,
        };
        _tls = new PostgresTls(parameters, IsSocket(address) ? null : IsSocket(host) ? address : host, _driver);
    }

    public string Location { get; }

    /// <summary>Whether a connection without TLS is to be tried after a TLS handshake has failed.</summary>
    public bool PrefersTls => _driver.SslMode == SslMode.Prefer;

    // libpq's default is chosen when it is built. This is the choice of the Linux distributions and of Windows.
    private static string DefaultHost => Directory.Exists("/var/run/postgresql") ? "/var/run/postgresql" : "localhost";

    private static bool HasOptionsVariable => Environment.GetEnvironmentVariable("PGOPTIONS") is { Length: > 0 };

    public NpgsqlDataSource CreateSource(bool withoutTls = false)
    {
        var builder = new NpgsqlSlimDataSourceBuilder(_driver.ConnectionString)
            .EnableTransportSecurity()
            .UseSslClientAuthenticationOptionsCallback(_tls.Configure)
            .UsePasswordProvider(_ => Password(), (_, _) => ValueTask.FromResult(Password()))
            .ConfigureTypeLoading(types => types.EnableTypeLoading(false));
        if (withoutTls)
        {
            builder.ConnectionStringBuilder.SslMode = SslMode.Disable;
        }

        if (_session is not (null or "any" or "prefer-standby"))
        {
            builder.UsePhysicalConnectionInitializer(CheckSession, connection => Task.Run(() => CheckSession(connection)));
        }

        return builder.Build();
    }

    /// <summary>The file is read for each new connection, so that a changed password needs no restart.</summary>
    public string Password()
    {
        var file = _parameters["passfile"] ?? PostgresFiles.DefaultPasswordFile;
        return (_parameters["password"] ?? PostgresFiles.Password(file, _login)) is { Length: > 0 } password
            ? password
            : throw new StoreException(
                StoreFault.Broken, $"The store {Location} needs a password. No password is in the URL, in PGPASSWORD or in {file}.");
    }

    private static bool IsSocket(string host) => host[0] is '/' or '@';

    // With hostaddr, the host only names the server in its certificate and in the password file.
    private static (string Host, string Address, int Port) Server(PostgresParameters parameters)
    {
        if (Array.Find(["host", "hostaddr", "port"], name => parameters[name]?.Contains(',') == true) is { } list)
        {
            throw parameters.Wrong(list, "may name one server only");
        }

        var (host, address, port) = (parameters["host"], parameters["hostaddr"], parameters.Whole("port") ?? 5432);
        if (host is not null && !IsSocket(host) && Uri.CheckHostName(host) == UriHostNameType.Unknown)
        {
            throw parameters.Wrong("host", "is not a name or an address");
        }

        if (address is not null && !IPAddress.TryParse(address, out _))
        {
            throw parameters.Wrong("hostaddr", "is not an IP address");
        }

        return port is >= 1 and <= 65535
            ? (host ?? address ?? DefaultHost, address ?? host ?? DefaultHost, port)
            : throw parameters.Wrong("port", "must be a whole number from 1 to 65535");
    }

    private static void RefuseUnsupported(PostgresParameters parameters, bool onSocket)
    {
        if (parameters.Choice("gssencmode", "disable", "prefer", "require") == "require")
        {
            throw parameters.Wrong("gssencmode", "is require, and ClusterEma has no GSSAPI encryption. Use sslmode=verify-full");
        }

        if (onSocket && parameters["requirepeer"] is not null)
        {
            throw parameters.Wrong("requirepeer", "is set, and ClusterEma cannot check which user runs the server");
        }

        if (parameters["min_protocol_version"] is not (null or "3.0"))
        {
            throw parameters.Wrong("min_protocol_version", "must be 3.0");
        }
    }

    // Npgsql demands channel binding only within a SCRAM login. A server that asked for another would be given the password.
    private static string AllowedLogins(PostgresParameters parameters, bool needsBinding)
    {
        var listed = parameters["require_auth"]?.Split(',') ?? [];
        var excludes = listed.All(method => method.StartsWith('!'));
        var methods = listed.Select(method => excludes ? method[1..] : method).ToList();
        if (!methods.All(method => method == "oauth" || LoginMethods.ContainsKey(method)))
        {
            throw parameters.Wrong("require_auth", $"must list some of {string.Join(", ", LoginMethods.Keys)}, all or none after a !");
        }

        var allowed = LoginMethods
            .Where(method => methods.Contains(method.Key) != excludes && (!needsBinding || method.Key == "scram-sha-256"));
        return string.Join(',', allowed.Select(method => method.Value)) is { Length: > 0 } names
            ? names
            : throw parameters.Wrong("require_auth", "leaves no login method that can be used");
    }

    private void CheckSession(NpgsqlConnection connection)
    {
        using var command = new NpgsqlCommand(
            """
            SELECT CASE WHEN pg_is_in_recovery() THEN 'standby' ELSE 'primary' END,
                CASE current_setting('transaction_read_only') WHEN 'on' THEN 'read-only' ELSE 'read-write' END
            """,
            connection);
        using var row = command.ExecuteReader();
        if (row.Read() && row.GetString(0) != _session && row.GetString(1) != _session)
        {
            // A failover may change the answer.
            throw new StoreException(StoreFault.Unavailable, $"The store {Location} is not {_session}, as target_session_attrs demands.");
        }
    }
}
