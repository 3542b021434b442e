using System.Security.Cryptography;
using System.Text;
using ClusterEma.Problems.Sources;
using ClusterEma.Storage;

namespace ClusterEma.Cluster.Service;

/// <summary>
/// Names this build wherever one is shown, and alike on every machine. Only equal builds with equal <see cref="Arithmetic"/> share a run.
/// </summary>
internal static class Build
{
    /// <summary>
    /// The version, and a digest of the compiled code and of EMA_BUILD_TAG, which can stand for whatever else must match.
    /// </summary>
    public static string Id { get; } = Describe();

    private static string Describe()
    {
        Type[] layers = [typeof(Problem), typeof(ProblemSource), typeof(RunStore), typeof(Build)];
        var parts = string.Join(' ', layers.Select(type => type.Module.ModuleVersionId))
            + Environment.GetEnvironmentVariable("EMA_BUILD_TAG");
        var digest = Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(parts)));
        return $"{typeof(Build).Assembly.GetName().Version!.ToString(3)}+{digest[..10]}";
    }
}
