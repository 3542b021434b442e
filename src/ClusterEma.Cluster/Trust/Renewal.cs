using System.Security.Cryptography.X509Certificates;
using static ClusterEma.Cluster.Trust.CredentialFiles;

namespace ClusterEma.Cluster.Trust;

/// <summary>Renews the nodes' certificate. Authority, key and token stay, so old and renewed nodes and all clients work together.</summary>
internal static class Renewal
{
    private const string StartAnew = "Create new credentials in an empty folder, and give them to all nodes and clients.";
    private static readonly TimeSpan Notice = TimeSpan.FromDays(60);

    public static void Renew(string folder, DateTimeOffset now)
    {
        using var authority = ReadCertificate(folder, AuthorityFile);
        if (!File.Exists(Path.Combine(folder, AuthorityKeyFile)))
        {
            throw new InputException(
                $"{folder} has no {AuthorityKeyFile}, which a renewal needs. Renew in the folder where the credentials were created. "
                + "If that has none either, create new credentials in an empty folder.");
        }

        if (now < authority.NotBefore || now >= authority.NotAfter)
        {
            throw new InputException(
                $"{Path.Combine(folder, AuthorityFile)} is valid from {authority.NotBefore:yyyy-MM-dd} to {authority.NotAfter:yyyy-MM-dd}. "
                + $"Check the clock. {StartAnew}");
        }

        using var signer = ReadKey(folder, AuthorityKeyFile, authority, AuthorityFile);
        using var node = ReadCertificate(folder, NodeFile);
        using var keyed = ReadKey(folder, KeyFile, node, NodeFile);
        using var key = keyed.GetECDsaPrivateKey();
        ReplaceNodeCertificate(folder, key is not null && signer.GetKeyAlgorithm() == keyed.GetKeyAlgorithm()
            ? Authority.Sign(signer, key, now)
            : throw new InputException($"The keys in {folder} were not made by `ema credentials`. Renew them where they were made."));
    }

    /// <summary>When the certificate in a folder ends, and what its owner should know of it.</summary>
    public static (DateTimeOffset Expires, string? Warning) Inspect(string folder, DateTimeOffset now)
    {
        using var authority = ReadCertificate(folder, AuthorityFile);
        using var node = ReadCertificate(folder, NodeFile);
        var tooLong = node.NotAfter - node.NotBefore > TimeSpan.FromDays(Authority.MostDays)
            ? $"Safari refuses this certificate, which is valid for over {Authority.MostDays} days. New credentials have a shorter one."
            : null;
        return (node.NotAfter.ToUniversalTime(), Warning(authority, node, now) ?? tooLong);
    }

    public static string? Warning(X509Certificate2 authority, X509Certificate2 node, DateTimeOffset now) => now + Notice < node.NotAfter
        ? null
        : $"The nodes' certificate {(now > node.NotAfter ? "expired" : "expires")} on {node.NotAfter.ToUniversalTime():yyyy-MM-dd}; "
            + $"from then on nodes and clients cannot connect. {Advice(authority, node)}";

    public static string Advice(X509Certificate2 authority, X509Certificate2 node) => node.NotAfter < authority.NotAfter
        ? $"Run `ema credentials FOLDER --renew` where {AuthorityKeyFile} is, copy {NodeFile} to the nodes, and restart them one by one."
        : $"Its authority ends with it. {StartAnew}";
}
