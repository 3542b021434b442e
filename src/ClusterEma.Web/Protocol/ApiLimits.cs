namespace ClusterEma.Web.Protocol;

internal static class ApiLimits
{
    /// <summary>Room for the largest problem file, even with every character escaped.</summary>
    public const int MostRequestBytes = 32 << 20;

    public const int DeepestJson = 16;
    public const int DefaultListed = 50;
    public const int MostListed = 10_000;

    public static string TooLarge => $"The request is too large; the limit is {MostRequestBytes >> 20} MiB.";
}
