using System.Formats.Asn1;
using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace ClusterEma.Cluster.Trust;

/// <summary>A cluster's certificate authority, which signs the nodes' certificate and its renewals.</summary>
internal static class Authority
{
    /// <summary>Apple's systems refuse a server's certificate that is valid for longer (support.apple.com/103769).</summary>
    public const int MostDays = 825;

    private const int Years = 10;
    private const string Host = "localhost";
    private const string ServerAuthentication = "1.3.6.1.5.5.7.3.1";
    private const string ClientAuthentication = "1.3.6.1.5.5.7.3.2";
    private const string NameConstraints = "2.5.29.30";
    private static readonly IPAddress[] Addresses = [IPAddress.Loopback, IPAddress.IPv6Loopback];

    /// <summary>The certificates and keys of a new authority and of its nodes, as PEM.</summary>
    public static (string Authority, string AuthorityKey, string Node, string Key) Issue(DateTimeOffset now)
    {
        using var authorityKey = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = Request($"CN=ClusterEma authority {RandomNumberGenerator.GetHexString(8)}", authorityKey, isAuthority: true);
        request.CertificateExtensions.Add(OnlyLoopback());
        using var authority = request.CreateSelfSigned(Start(now), Start(now).AddYears(Years));
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        return (
            authority.ExportCertificatePem(), authorityKey.ExportPkcs8PrivateKeyPem(), Sign(authority, key, now),
            key.ExportPkcs8PrivateKeyPem());
    }

    /// <summary>A certificate for the nodes' key, as PEM. It ends no later than the authority, which must have its key.</summary>
    public static string Sign(X509Certificate2 authority, ECDsa key, DateTimeOffset now)
    {
        var names = new SubjectAlternativeNameBuilder();
        names.AddDnsName(Host);
        Array.ForEach(Addresses, names.AddIpAddress);
        var request = Request("CN=ClusterEma node", key, isAuthority: false);
        request.CertificateExtensions.Add(names.Build());
        request.CertificateExtensions.Add(new X509EnhancedKeyUsageExtension([new(ServerAuthentication), new(ClientAuthentication)], false));
        request.CertificateExtensions.Add(X509AuthorityKeyIdentifierExtension.CreateFromCertificate(authority, true, false));

        // A validity includes its last second, so exactly the most days would be too long.
        var from = new[] { Start(now), authority.NotBefore }.Max();
        var until = new[] { from.AddDays(MostDays - 1), authority.NotAfter }.Min();
        using var node = request.Create(authority, from, until, RandomNumberGenerator.GetBytes(16));
        return node.ExportCertificatePem();
    }

    // A day early, for machines whose clocks are behind.
    private static DateTimeOffset Start(DateTimeOffset now) => now.AddDays(-1);

    // Browsers are told to trust the authority, so its key must be useless for any other site. RFC 5280, section 4.2.1.10.
    private static X509Extension OnlyLoopback()
    {
        var writer = new AsnWriter(AsnEncodingRules.DER);
        using (writer.PushSequence())
        using (writer.PushSequence(new Asn1Tag(TagClass.ContextSpecific, 0)))
        {
            using (writer.PushSequence())
            {
                writer.WriteCharacterString(UniversalTagNumber.IA5String, Host, new Asn1Tag(TagClass.ContextSpecific, 2));
            }

            foreach (var address in Addresses.Select(address => address.GetAddressBytes()))
            {
                using var subtree = writer.PushSequence();
                writer.WriteOctetString([.. address, .. address.Select(_ => byte.MaxValue)], new Asn1Tag(TagClass.ContextSpecific, 7));
            }
        }

        return new X509Extension(NameConstraints, writer.Encode(), critical: false);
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
