using System.Globalization;
using System.Runtime.InteropServices;
using System.Security.Cryptography;

namespace ClusterEma.EndToEnd.Tests.Released;

/// <summary>Makes the run that a line of <c>catalogue.tsv</c> describes.</summary>
internal static class CatalogueRun
{
    /// <summary>How many of a line's columns describe the run. The rest are its result.</summary>
    public const int Settings = 8;

    /// <summary>The evaluations made, the best value and its violation in full precision, and a digest of the best point's bits.</summary>
    public static string[] ResultOf(string[] line)
    {
        var problem = ProblemLoader.FromCatalogue(line[1], (int?)Number(line[2]), Number(line[3]));
        var result = Optimizer.Run(problem, new RunOptions
        {
            Algorithm = line[0],
            Islands = (int?)Number(line[4]),
            Topology = line[5] == "-" ? null : Enum.Parse<Topology>(line[5], ignoreCase: true),
            MigrationInterval = Number(line[6]),
            Evaluations = Number(line[7]),
            Seed = 1,
            Threads = 1,
        });
        var best = result.Best!;
        var point = Convert.ToHexStringLower(SHA256.HashData(MemoryMarshal.AsBytes(best.ToArray().AsSpan())))[..12];
        return FormattableString.Invariant($"{result.Evaluations} {best.Value:R} {best.Violation:R} {point}").Split(' ');
    }

    private static long? Number(string text) => text == "-" ? null : long.Parse(text, CultureInfo.InvariantCulture);
}
