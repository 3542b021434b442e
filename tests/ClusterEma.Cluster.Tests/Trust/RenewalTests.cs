using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using ClusterEma.Cluster.Trust;

namespace ClusterEma.Cluster.Tests.Trust;

public sealed class RenewalTests : IDisposable
{
    private readonly DateTimeOffset _now = DateTimeOffset.UtcNow;
    private readonly Scratch _scratch = new();

    private string Folder => _scratch.Folder;

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void A_new_certificate_and_a_renewed_one_meet_Apples_rules()
    {
        Credentials.Create(Folder);
        var first = Credentials.Load(Folder).Certificate;
        Renewal.Renew(Folder, _now);

        Assert.All([first, Credentials.Load(Folder).Certificate], certificate =>
        {
            Assert.InRange((certificate.NotAfter - certificate.NotBefore).TotalDays, 823, 824.5);
            Assert.Equal("sha256ECDSA", certificate.SignatureAlgorithm.FriendlyName);
            Assert.True(certificate.MatchesHostname("localhost", allowCommonName: false));
            Assert.NotNull(certificate.Extensions.OfType<X509EnhancedKeyUsageExtension>().Single().EnhancedKeyUsages["1.3.6.1.5.5.7.3.1"]);
        });
        Assert.Null(Renewal.Inspect(Folder, _now).Warning);
    }

    [Fact]
    public void A_certificate_near_its_end_is_warned_of_and_its_renewal_changes_one_file_that_the_other_nodes_trust()
    {
        CredentialFiles.Create(Folder, _now.AddDays(-800));
        var (old, kept) = (Credentials.Load(Folder), Others());

        Renewal.Renew(Folder, _now);

        var renewed = Credentials.Load(Folder);
        Assert.Null(old.ExpiryWarning(_now.AddDays(-40)));
        Assert.Matches($"expires on {_now.AddDays(23):yyyy-MM-dd}.*--renew", old.ExpiryWarning(_now));
        Assert.Null(renewed.ExpiryWarning(_now.AddDays(700)));
        Assert.True(old.Trusts(renewed.Certificate) && renewed.Trusts(old.Certificate));
        Assert.Equal(kept, Others());

        string[] Others() => Array.ConvertAll(["ca.pem", "ca.key", "node.key", "token"], name => File.ReadAllText(_scratch.PathOf(name)));
    }

    [Fact]
    public void An_expired_certificate_is_refused_with_the_remedy_which_works()
    {
        CredentialFiles.Create(Folder, _now.AddDays(-900));

        Assert.Contains("--renew", Assert.Throws<InputException>(() => Credentials.Load(Folder)).Message);
        Renewal.Renew(Folder, _now);
        Assert.Null(Credentials.Load(Folder).ExpiryWarning(_now));
    }

    [Fact]
    public void A_renewal_ends_with_its_authority_and_then_asks_for_new_credentials()
    {
        CredentialFiles.Create(Folder, _now.AddYears(-10).AddDays(30));

        Renewal.Renew(Folder, _now);

        Assert.Contains("Create new credentials", Credentials.Load(Folder).ExpiryWarning(_now));
        Assert.Contains("Create new credentials", Assert.Throws<InputException>(() => Renewal.Renew(Folder, _now.AddDays(40))).Message);
    }

    [Fact]
    public void Credentials_without_the_authoritys_key_load_and_stay_as_they_are()
    {
        Credentials.Create(Folder);
        File.Delete(_scratch.PathOf("ca.key"));
        var before = Credentials.Load(Folder).Certificate.Thumbprint;

        Assert.False(Credentials.Create(Folder));
        Assert.Contains("has no ca.key", Assert.Throws<InputException>(() => Renewal.Renew(Folder, _now)).Message);
        Assert.Equal(before, Credentials.Load(Folder).Certificate.Thumbprint);
    }

    [Theory]
    [InlineData("localhost", true)]
    [InlineData("bank.example", false)]
    public void The_authority_vouches_for_localhost_only(string host, bool isTrusted)
    {
        Credentials.Create(Folder);
        using var authority = X509Certificate2.CreateFromPemFile(_scratch.PathOf("ca.pem"), _scratch.PathOf("ca.key"));
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var (request, names) = (new CertificateRequest("CN=site", key, HashAlgorithmName.SHA256), new SubjectAlternativeNameBuilder());
        names.AddDnsName(host);
        request.CertificateExtensions.Add(names.Build());

        using var site = request.Create(authority, _now.AddHours(-1), _now.AddDays(1), [1]);

        Assert.Equal(isTrusted, Credentials.LoadClient(Folder).Trusts(site));
    }
}
