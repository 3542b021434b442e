using System.Globalization;
using Akka.Actor;
using Akka.Cluster;
using ClusterEma.Cluster.Service;
using ClusterEma.Input;

namespace ClusterEma.Cluster.Membership;

/// <summary>What a node offers. It travels in the member's roles, so every node knows it without a protocol of its own.</summary>
internal static class Roles
{
    public const string Coordinator = "coordinator";

    private const string Code = "allow-code";
    private const string ThreadsPrefix = "threads-";
    private const string MemoryPrefix = "memory-";
    private const string BuildPrefix = "build-";
    private const string ArithmeticPrefix = "arithmetic-";

    public static IEnumerable<string> Of(bool mayCoordinate, bool allowsCode, int threads) => new[]
    {
        mayCoordinate ? Coordinator : null, allowsCode ? Code : null, $"{ThreadsPrefix}{threads}", BuildPrefix + Build.Id,
        ArithmeticPrefix + Arithmetic.Id, $"{MemoryPrefix}{AvailableMemory.Total}",
    }.OfType<string>();

    public static bool AllowsCode(this Member member) => member.HasRole(Code);

    public static int Threads(this Member member) =>
        int.TryParse(Suffix(member, ThreadsPrefix), CultureInfo.InvariantCulture, out var n) ? n : 1;

    public static long Memory(this Member member) =>
        long.TryParse(Suffix(member, MemoryPrefix), CultureInfo.InvariantCulture, out var bytes) ? bytes : long.MaxValue;

    /// <summary>Why the member may share no run with this node, or null.</summary>
    public static Mismatch? Mismatch(this Member member) =>
        (Suffix(member, BuildPrefix) ?? "unknown", Suffix(member, ArithmeticPrefix) ?? "unknown") switch
        {
            var (build, _) when build != Build.Id =>
                new($"runs build {build} and this node {Build.Id}", "install one build everywhere"),
            var (_, arithmetic) when arithmetic != Arithmetic.Id => new(
                $"has arithmetic {arithmetic} and this node {Arithmetic.Id}: {Arithmetic.Cause}",
                "use one operating system image and one kind of processor everywhere"),
            _ => null,
        };

    public static string HostAndPort(this Address address) => $"{address.Host}:{address.Port}";

    private static string? Suffix(Member member, string prefix) =>
        member.Roles.FirstOrDefault(role => role.StartsWith(prefix, StringComparison.Ordinal))?[prefix.Length..];
}
