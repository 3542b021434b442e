using System.Runtime.Intrinsics.X86;
using ClusterEma.Cluster.Service;
using ClusterEma.Storage;

namespace ClusterEma.EndToEnd.Tests.Faults;

/// <summary>glibc can be told to compute as on a processor without FMA, which makes a second kind of machine out of this one.</summary>
[Collection(FaultSuite.Name)]
public sealed class ArithmeticTests : IDisposable
{
    private static readonly Launcher WithoutFma = Ema.With("GLIBC_TUNABLES", "glibc.cpu.hwcaps=-FMA,-AVX2,-FMA4");

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [SkippableFact]
    public async Task A_node_with_other_arithmetic_neither_joins_nor_takes_over_a_run_until_it_is_allowed_to()
    {
        RequireTwoKinds();
        using var first = new TestNode();
        using var standby = new TestNode { Launcher = WithoutFma };
        string[] standing = ["--threads", "1", "--join", first.Address, "--store", first.Store];
        await first.StartAsync("--threads", "1");

        standby.Launch(standing);
        (await standby.Process.EndAsync()).Says(2, $"The cluster has arithmetic {Arithmetic.Id} and this node", "without FMA");

        var submitted = await Ema.RunAsync("run", "sphere", "--time", "1h", "--detach", "--json", "--cluster", first.Url);
        var id = (string)submitted.Says(0).Json["id"]!;
        await first.KillAsync();
        await standby.StartAsync(standing);
        await standby.Process.UntilAsync(node => node.Errors.Contains("taken up", StringComparison.Ordinal));

        string[] reason = [$"was begun with arithmetic {Arithmetic.Id}", $"{Arithmetic.Override}=1"];
        Assert.Contains(reason[0], (await Ema.RunAsync("show", id, "--json", "--cluster", standby.Url)).Output, StringComparison.Ordinal);
        (await WithoutFma.RunAsync("resume", id, "--store", first.Store)).Says(2, reason);

        using var store = RunStore.Open(first.Store);
        var reached = store.Find(id).Progress?.Evaluations ?? 0;
        using var allowed = WithoutFma.With(Arithmetic.Override, "1").Start("resume", id, "--store", first.Store, "--threads", "1");
        await allowed.UntilAsync(_ => store.Find(id).Progress?.Evaluations > reached);
    }

    [SkippableFact]
    public async Task A_study_that_goes_on_with_other_arithmetic_says_so_and_the_build_keeps_its_name()
    {
        RequireTwoKinds();
        string[] line = ["study", "--problems", "sphere", "--dim", "2", "--algorithms", "de", "--evaluations", "100", "--json"];
        line = [.. line, "--out", _scratch.PathOf("study")];
        (await Ema.RunAsync([.. line, "--runs", "2"])).Quiet();

        var narrower = (await Ema.With("DOTNET_EnableAVX2", "0").RunAsync([.. line, "--runs", "3"])).Says(0);
        Assert.DoesNotContain("arithmetic", narrower.Errors, StringComparison.Ordinal);
        (await WithoutFma.RunAsync([.. line, "--runs", "4"])).Says(0, "begun with other arithmetic");
        var versions = await Task.WhenAll(Ema.RunAsync("--version"), WithoutFma.RunAsync("--version"));
        Assert.Equal(versions[0].Quiet().Output, versions[1].Quiet().Output);
    }

    private static void RequireTwoKinds() =>
        Skip.IfNot(Fma.IsSupported && File.Exists("/lib64/ld-linux-x86-64.so.2"), "needs glibc and a processor with FMA");
}
