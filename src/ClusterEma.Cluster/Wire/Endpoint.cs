using System.Globalization;

namespace ClusterEma.Cluster.Wire;

/// <summary>A node's host and port.</summary>
internal sealed record Endpoint(string Host, int Port)
{
    public static Endpoint Parse(string text)
    {
        var colon = text.LastIndexOf(':');
        return colon > 0 && IsHost(text[..colon])
            && ushort.TryParse(text[(colon + 1)..], CultureInfo.InvariantCulture, out var port) && port > 0
            ? new Endpoint(text[..colon].Trim('[', ']').ToLowerInvariant(), port)
            : throw new InputException($"'{text}' is not HOST:PORT, such as 10.0.0.1:7400.") { Option = "join" };
    }

    public static bool IsHost(string host) => Uri.CheckHostName(host) != UriHostNameType.Unknown;

    public override string ToString() => Host.Contains(':', StringComparison.Ordinal) ? $"[{Host}]:{Port}" : $"{Host}:{Port}";
}
