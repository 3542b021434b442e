using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace ClusterEma.Cluster.Trust;

/// <summary>A certificate authority that signs one certificate. Its key is then forgotten, so nobody can sign another.</summary>
internal static class Authority
{
    private const int Years = 10;
    private const string ServerAuthentication = "1.3.6.1.5.5.7.3.1";
    private const string ClientAuthentication = "1.3.6.1.5.5.7.3.2";

    /// <summary>The authority's certificate, the nodes' certificate and its key, as PEM.</summary>
    public static (string Authority, string Node, string Key) Issue()
    {
        // A day early, for machines whose clocks are behind.
        var from = DateTimeOffset.UtcNow.AddDays(-1);
        var until = from.AddYears(Years);

        using var authorityKey = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = Request($"CN=ClusterEma authority {RandomNumberGenerator.GetHexString(8)}", authorityKey, isAuthority: true);
        using var authority = request.CreateSelfSigned(from, until);

        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var names = new SubjectAlternativeNameBuilder();
        names.AddDnsName("localhost");
        names.AddIpAddress(IPAddress.Loopback);
        names.AddIpAddress(IPAddress.IPv6Loopback);
        request = Request("CN=ClusterEma node", key, isAuthority: false);
        request.CertificateExtensions.Add(names.Build());
        request.CertificateExtensions.Add(new X509EnhancedKeyUsageExtension([new(ServerAuthentication), new(ClientAuthentication)], false));
        request.CertificateExtensions.Add(X509AuthorityKeyIdentifierExtension.CreateFromCertificate(authority, true, false));
        using var node = request.Create(authority, from, until, RandomNumberGenerator.GetBytes(16));

        return (authority.ExportCertificatePem(), node.ExportCertificatePem(), key.ExportPkcs8PrivateKeyPem());
    }

    private static CertificateRequest Request(string subject, ECDsa key, bool isAuthority)
    {
        var request = new CertificateRequest(subject, key, HashAlgorithmName.SHA256);
        var usage = isAuthority ? X509KeyUsageFlags.KeyCertSign : X509KeyUsageFlags.DigitalSignature;
        request.CertificateExtensions.Add(new X509BasicConstraintsExtension(isAuthority, isAuthority, 0, critical: true));
        request.CertificateExtensions.Add(new X509KeyUsageExtension(usage, critical: true));
        request.CertificateExtensions.Add(new X509SubjectKeyIdentifierExtension(request.PublicKey, critical: false));
        return request;
    }
}
