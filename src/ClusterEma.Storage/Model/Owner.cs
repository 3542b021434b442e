namespace ClusterEma.Storage;

/// <summary>
/// One holder of leases. <paramref name="Token"/> is unique; <paramref name="Process"/> lets others on its machine see that it died.
/// </summary>
internal sealed record Owner(string Token, string Process)
{
    public static Owner New() => new(Guid.NewGuid().ToString("N"), ProcessIdentity.Current);
}
