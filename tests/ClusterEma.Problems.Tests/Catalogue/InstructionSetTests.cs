using System.Diagnostics;
using System.Runtime.Intrinsics;
using ClusterEma.Problems.Catalogue;
using ClusterEma.Problems.Catalogue.Cec2017;
using ClusterEma.Problems.Catalogue.Lsgo;

namespace ClusterEma.Problems.Tests.Catalogue;

public sealed class InstructionSetTests
{
    private const string ExpectedFile = "EMA_TEST_EXPECTED_VALUES";

    // The runtime picks its instructions when it starts, so this test runs itself again in other processes.
    [Fact]
    public async Task Every_function_gives_the_same_bits_on_narrower_vectors()
    {
        if (Environment.GetEnvironmentVariable(ExpectedFile) is { } path)
        {
            Assert.False(Vector512.IsHardwareAccelerated);
            Assert.Equal(File.ReadLines(path), Values());
            File.Delete(path);
            return;
        }

        using var scratch = new Scratch();
        foreach (var setting in new[] { "DOTNET_EnableAVX512", "DOTNET_EnableAVX2" })
        {
            var expected = scratch.Write(setting, string.Join('\n', Values()));
            string[] arguments = ["test", typeof(InstructionSetTests).Assembly.Location, "--filter", nameof(InstructionSetTests)];
            using var child = Process.Start(new ProcessStartInfo("dotnet", arguments)
            {
                Environment = { [setting] = "0", [ExpectedFile] = expected },
                RedirectStandardOutput = true,
            })!;
            var output = await child.StandardOutput.ReadToEndAsync();
            await child.WaitForExitAsync();
            Assert.False(File.Exists(expected), $"With {setting}=0:\n{output}");
        }
    }

    private static IEnumerable<string> Values() =>
        from entry in ProblemCatalogue.All
        from dimension in entry is CecEntry or TestFunction { IsScalable: true } ? [5, 16, 30, 203] : new[] { entry.DefaultDimension }
        from value in Scattered(entry.Create(dimension, entry is CecEntry or LsgoEntry ? 1 : null), 20)
        select $"{entry.Name} {dimension} {value:R}";
}
