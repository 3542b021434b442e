using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using static ClusterEma.Cluster.Trust.CredentialFiles;

namespace ClusterEma.Cluster.Trust;

/// <summary>What the nodes and clients of one cluster know each other by.</summary>
internal sealed class Credentials
{
    private const int ShortestToken = 16;

    private readonly X509Certificate2 _authority;
    private readonly X509Certificate2? _certificate;

    private Credentials(X509Certificate2 authority, X509Certificate2? certificate, string token) =>
        (_authority, _certificate, Token) = (authority, certificate, token);

    /// <summary>The nodes' certificate with its key, for both ends of a connection.</summary>
    public X509Certificate2 Certificate => _certificate ?? throw new InvalidOperationException("A client has no certificate.");

    public string Token { get; }

    /// <summary>Writes new credentials, or returns false where the folder has them. Several processes may call this at once.</summary>
    public static bool Create(string folder) => CredentialFiles.Create(folder, DateTimeOffset.UtcNow);

    public static Credentials Load(string folder)
    {
        var client = LoadClient(folder);
        using var node = ReadCertificate(folder, NodeFile);
        if (!client.Trusts(node))
        {
            var path = Path.Combine(folder, NodeFile);
            throw new InputException(DateTime.Now < node.NotBefore || DateTime.Now > node.NotAfter
                ? $"{path} is valid from {node.NotBefore:yyyy-MM-dd} to {node.NotAfter:yyyy-MM-dd}. "
                    + $"Check the clock. {Renewal.Advice(client._authority, node)}"
                : $"{path} was not signed by the {AuthorityFile} beside it. Copy all the files from one folder of credentials.");
        }

        using var keyed = ReadKey(folder, KeyFile, node, NodeFile);

        // Windows cannot use a key for TLS that came straight from PEM.
        return new(client._authority, X509CertificateLoader.LoadPkcs12(keyed.Export(X509ContentType.Pkcs12), null), client.Token);
    }

    /// <summary>Loads the authority and the token, which are all that a client of the HTTP API needs.</summary>
    public static Credentials LoadClient(string folder) => new(
        ReadCertificate(folder, AuthorityFile),
        null,
        Read(folder, TokenFile, $"a token of at least {ShortestToken} ASCII characters without spaces", ParseToken));

    /// <summary>Whether this cluster's authority signed the certificate. Host names play no part: all nodes share one.</summary>
    public bool Trusts(X509Certificate? peer)
    {
        if (peer is null)
        {
            return false;
        }

        using var presented = X509CertificateLoader.LoadCertificate(peer.GetRawCertData());
        using var chain = new X509Chain();
        chain.ChainPolicy.TrustMode = X509ChainTrustMode.CustomRootTrust;
        chain.ChainPolicy.CustomTrustStore.Add(_authority);
        chain.ChainPolicy.RevocationMode = X509RevocationMode.NoCheck;
        chain.ChainPolicy.DisableCertificateDownloads = true;
        return chain.Build(presented);
    }

    /// <summary>What to tell the operator where the nodes' certificate is near its end or past it; else null.</summary>
    public string? ExpiryWarning(DateTimeOffset now) => Renewal.Warning(_authority, Certificate, now);

    /// <summary>Compares digests, so that the time taken shows neither the token nor its length.</summary>
    public bool Accepts(string? token) => token is not null && CryptographicOperations.FixedTimeEquals(Digest(token), Digest(Token));

    public override string ToString() => $"Credentials of {_authority.Subject}";

    private static byte[] Digest(string token) => SHA256.HashData(Encoding.UTF8.GetBytes(token));

    private static string? ParseToken(string text) =>
        text.Trim() is { Length: >= ShortestToken } token && !token.AsSpan().ContainsAnyExceptInRange('!', '~') ? token : null;
}
