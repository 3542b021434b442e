using System.IO.Compression;
using ClusterEma.Cluster.Service;

namespace ClusterEma.EndToEnd.Tests.Released;

/// <summary>What the released build computed and stored. <c>Fixtures/README.md</c> says how each file was made.</summary>
internal static class Recording
{
    private const string RecordedArithmetic = "3294bb49a1";

    /// <summary>Whether this machine rounds as the recording one did, without which no search repeats its bits.</summary>
    public static bool IsRepeatable => Arithmetic.Id == RecordedArithmetic;

    public static string PathOf(string name) => Repository.PathOf($"tests/ClusterEma.EndToEnd.Tests/Fixtures/{name}");

    /// <summary>A temporary folder with the contents of an archive.</summary>
    public static Scratch Unpack(string archive)
    {
        var scratch = new Scratch();
        ZipFile.ExtractToDirectory(PathOf(archive), scratch.Folder);
        return scratch;
    }

    /// <summary>Skips the test on other machines, even where all tests must run: nothing can be installed to mend that.</summary>
    public static void RequireRepeatable() =>
        Skip.IfNot(IsRepeatable, $"was recorded with arithmetic {RecordedArithmetic}, not {Arithmetic.Id}: {Arithmetic.Cause}");
}
