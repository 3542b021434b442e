using System.Diagnostics.CodeAnalysis;
using System.Net.Security;
using System.Security.Authentication;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Npgsql;

namespace ClusterEma.Storage.Databases;

/// <summary>
/// libpq's rules for TLS. It checks the server's certificate in every mode once there is a root certificate, which Npgsql does not.
/// So Npgsql is told only whether to use TLS, and the check is made here.
/// </summary>
internal sealed class PostgresTls
{
    private const string SystemRoots = "system";
    private const string ServerAuthentication = "1.3.6.1.5.5.7.3.1";

    private static readonly string[] Versions = ["TLSv1", "TLSv1.1", "TLSv1.2", "TLSv1.3"];
    private static readonly string[] EmptyMeansUnset = ["PGSSLCERT", "PGSSLKEY"];

    private readonly string _host;
    private readonly string? _roots;
    private readonly bool _checksName;
    private readonly bool _sendsName;
    private readonly bool _sendsCertificate;
    private readonly SslProtocols _protocols;

    /// <summary>Also fills in the TLS part of <paramref name="settings"/>. <paramref name="host"/> is null for a Unix socket.</summary>
    public PostgresTls(PostgresParameters parameters, string? host, NpgsqlConnectionStringBuilder settings)
    {
        var mode = parameters.Choice("sslmode", "disable", "allow", "prefer", "require", "verify-ca", "verify-full") ?? "prefer";

        // Trusting every public authority is only safe where the server's name is checked.
        mode = parameters["sslrootcert"] == SystemRoots ? "verify-full" : mode;
        _host = host ?? "";
        _checksName = mode == "verify-full";
        _sendsName = parameters["sslsni"] is null or ['1', ..];
        _protocols = Protocols(parameters);
        var certificateMode = parameters.Choice("sslcertmode", "disable", "allow", "require");
        if (certificateMode == "require")
        {
            throw parameters.Wrong("sslcertmode", "is require, which ClusterEma cannot check");
        }

        settings.SslMode = (host is null ? "disable" : mode) switch
        {
            "disable" => SslMode.Disable,
            "allow" => SslMode.Allow,
            "prefer" => SslMode.Prefer,
            _ => SslMode.Require,
        };
        var direct = parameters.Choice("sslnegotiation", "postgres", "direct") == "direct" && host is not null;
        settings.SslNegotiation = !direct ? SslNegotiation.Postgres
            : settings.SslMode == SslMode.Require ? SslNegotiation.Direct
            : throw parameters.Wrong("sslnegotiation", "is direct, which needs sslmode require, verify-ca or verify-full");
        if (settings.SslMode == SslMode.Disable)
        {
            return;
        }

        _roots = Roots(parameters, mode);
        if (_roots is not null)
        {
            RefuseRevocationLists(parameters);
        }

        // To libpq an empty variable is the same as none. Npgsql would take it for a file's name, and no setting overrides that.
        foreach (var variable in EmptyMeansUnset.Where(variable => Environment.GetEnvironmentVariable(variable) == ""))
        {
            Environment.SetEnvironmentVariable(variable, null);
        }

        if (certificateMode != "disable" && Find(parameters, "sslcert", "postgresql.crt") is { } certificate)
        {
            _sendsCertificate = true;
            settings.SslCertificate = certificate;
            settings.SslKey = Find(parameters, "sslkey", "postgresql.key");
            settings.SslPassword = parameters["sslpassword"];
        }
    }

    public void Configure(SslClientAuthenticationOptions options)
    {
        options.TargetHost = _sendsName ? _host : "";
        options.EnabledSslProtocols = _protocols;
        options.ClientCertificateContext = _sendsCertificate ? options.ClientCertificateContext : null;

        // A resumed session comes without the server's intermediate certificates.
        options.AllowTlsResume = false;
        var policy = options.CertificateChainPolicy = new X509ChainPolicy
        {
            RevocationMode = X509RevocationMode.NoCheck,
            DisableCertificateDownloads = true,
            ApplicationPolicy = { new Oid(ServerAuthentication) },
        };
        if (_roots is not (null or SystemRoots))
        {
            var roots = Load(_roots);
            policy.TrustMode = X509ChainTrustMode.CustomRootTrust;
            policy.CustomTrustStore.AddRange(roots);
            policy.ExtraStore.AddRange(roots);
        }

        // An exception carries the reason to the user, which returning false would not.
        options.RemoteCertificateValidationCallback = (_, certificate, chain, errors) =>
            Objection(certificate, chain, errors) is { } reason ? throw new AuthenticationException(reason) : true;
    }

    private static string? Roots(PostgresParameters parameters, string mode) =>
        parameters["sslrootcert"] == SystemRoots ? SystemRoots : Find(parameters, "sslrootcert", "root.crt") ?? mode switch
        {
            "verify-full" => SystemRoots,
            "verify-ca" => throw parameters.Wrong(
                "sslmode", $"is verify-ca, which needs sslrootcert or the file {PostgresFiles.DefaultTlsFile("root.crt")}"),
            _ => null,
        };

    private static void RefuseRevocationLists(PostgresParameters parameters)
    {
        const string Reason = "ClusterEma cannot check certificate revocation lists";
        if (Array.Find(["sslcrl", "sslcrldir"], name => parameters[name] is not null) is { } stated)
        {
            throw parameters.Wrong(stated, $"is set, and {Reason}");
        }

        if (PostgresFiles.DefaultTlsFile("root.crl") is var file && File.Exists(file))
        {
            throw PostgresParameters.Wrong($"the file {file} exists, and {Reason}");
        }
    }

    // libpq passes over a named file that is missing, so that a typing error turns a check off.
    private static string? Find(PostgresParameters parameters, string name, string defaultName) =>
        (parameters[name] ?? PostgresFiles.DefaultTlsFile(defaultName)) is var file && File.Exists(file) ? Path.GetFullPath(file)
        : parameters[name] is null ? null
        : throw parameters.Wrong(name, $"names the file {file}, which does not exist");

    private static X509Certificate2Collection Load(string file)
    {
        if (file.EndsWith(".pfx", StringComparison.OrdinalIgnoreCase))
        {
            return X509CertificateLoader.LoadPkcs12CollectionFromFile(file, null);
        }

        var certificates = new X509Certificate2Collection();
        certificates.ImportFromPemFile(file);
        return certificates.Count > 0 ? certificates : throw new CryptographicException($"{file} holds no certificate in PEM form.");
    }

    [SuppressMessage("Security", "CA5398", Justification = "The user chooses the versions.")]
    private static SslProtocols Protocols(PostgresParameters parameters)
    {
        var (least, most) = (Version("ssl_min_protocol_version") ?? 0, Version("ssl_max_protocol_version") ?? 3);
        return most < Math.Max(least, 2)
            ? throw parameters.Wrong("ssl_max_protocol_version", "is below TLSv1.2 or below ssl_min_protocol_version")
            : (least <= 2 ? SslProtocols.Tls12 : 0) | (most == 3 ? SslProtocols.Tls13 : 0);

        int? Version(string name) =>
            parameters[name] is not { } text ? null
            : Array.FindIndex(Versions, version => version.Equals(text, StringComparison.OrdinalIgnoreCase)) is >= 0 and var minor ? minor
            : throw parameters.Wrong(name, "must be TLSv1.2 or TLSv1.3");
    }

    private string? Objection(X509Certificate? certificate, X509Chain? chain, SslPolicyErrors errors)
    {
        if (_roots is null)
        {
            return null;
        }

        if (certificate is not X509Certificate2 server || (errors & ~SslPolicyErrors.RemoteCertificateNameMismatch) != 0)
        {
            var roots = _roots == SystemRoots ? "the system's root certificates" : _roots;
            var reasons = chain?.ChainStatus.Select(status => status.StatusInformation.Trim()).Distinct() ?? [];
            return $"The server's certificate fails the check against {roots}: {string.Join("; ", reasons)}";
        }

        return _checksName && !NamesHost(server) ? $"The server's certificate is not for {_host}" : null;
    }

    // libpq also accepts an IP address that is listed as a DNS name.
    private bool NamesHost(X509Certificate2 server) =>
        server.MatchesHostname(_host)
        || server.Extensions.OfType<X509SubjectAlternativeNameExtension>().Any(names => names.EnumerateDnsNames().Contains(_host));
}
