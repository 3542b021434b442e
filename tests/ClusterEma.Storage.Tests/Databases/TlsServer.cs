using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace ClusterEma.Storage.Tests.Databases;

/// <summary>
/// A PostgreSQL server with a user for each kind of login. Its certificate is for localhost, from an intermediate authority.
/// It starts within the first test, which is where a missing PostgreSQL can skip.
/// </summary>
public sealed class TlsServer : IDisposable
{
    private const string Rules = """
        hostssl all tls 127.0.0.1/32 scram-sha-256
        hostnossl all plain 127.0.0.1/32 scram-sha-256
        hostssl all holder 127.0.0.1/32 cert
        host all trusted 127.0.0.1/32 trust
        host all clear 127.0.0.1/32 password
        host all kerberos 127.0.0.1/32 gss
        """;

    private readonly DateTimeOffset _now = DateTimeOffset.UtcNow;
    private readonly Lazy<PostgresServer> _server;

    public TlsServer()
    {
        using var root = Issue("root", null, isAuthority: true);
        using var other = Issue("other", null, isAuthority: true);
        using var middle = Issue("middle", root, isAuthority: true);
        using var server = Issue("localhost", middle, isAuthority: false);
        using var client = Issue("holder", root, isAuthority: false);
        Files = new()
        {
            ["root"] = Pem(root),
            ["other"] = Pem(other),
            ["middle"] = Pem(middle),
            ["both"] = Pem(other) + Pem(root),
            ["client"] = Pem(client),
            ["key"] = Key(client),
            ["locked"] = client.GetECDsaPrivateKey()!.ExportEncryptedPkcs8PrivateKeyPem(
                "word", new PbeParameters(PbeEncryptionAlgorithm.Aes128Cbc, HashAlgorithmName.SHA256, 1)),
            ["crl"] = new string(PemEncoding.Write(
                "X509 CRL", new CertificateRevocationListBuilder().Build(root, 1, _now.AddDays(1), HashAlgorithmName.SHA256))),
            ["junk"] = "not a certificate",
        };
        var tls = (Pem(server) + Pem(middle), Key(server), Pem(root));
        _server = new(() =>
        {
            var started = new PostgresServer(Rules, tls);
            string[] users = ["tls", "plain", "holder", "trusted", "clear", "kerberos"];
            started.Execute(string.Concat(users.Select(user => $"CREATE ROLE {user} LOGIN PASSWORD '{PostgresServer.Password}';")));
            started.Execute("CREATE DATABASE ema");
            return started;
        });
    }

    /// <summary>Certificates and keys as PEM, by a short name.</summary>
    internal Dictionary<string, string> Files { get; }

    internal PostgresServer Server => _server.Value;

    public void Dispose()
    {
        if (_server.IsValueCreated)
        {
            Server.Dispose();
        }
    }

    private static string Pem(X509Certificate2 certificate) => $"{certificate.ExportCertificatePem()}\n";

    private static string Key(X509Certificate2 certificate) => certificate.GetECDsaPrivateKey()!.ExportPkcs8PrivateKeyPem();

    private X509Certificate2 Issue(string name, X509Certificate2? issuer, bool isAuthority)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(new X509BasicConstraintsExtension(isAuthority, false, 0, true));
        var names = new SubjectAlternativeNameBuilder();
        names.AddDnsName(name);
        names.AddDnsName("127.0.0.2");
        request.CertificateExtensions.Add(names.Build());
        var (from, to) = (_now.AddDays(-1), _now.AddDays(1));
        return issuer is null
            ? request.CreateSelfSigned(from, to)
            : request.Create(issuer, from, to, [1, (byte)name[0]]).CopyWithPrivateKey(key);
    }
}
