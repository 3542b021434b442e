namespace ClusterEma.EndToEnd.Tests.Commands;

public sealed class LendingTests
{
    [SkippableFact]
    public async Task One_island_of_a_slow_program_uses_every_node_that_allows_code_and_gives_the_local_result()
    {
        Repository.Require(OperatingSystem.IsLinux(), "needs Linux");
        using var scratch = new Scratch();
        using TestNode first = new(), second = new(), closed = new();
        await first.StartAsync("--allow-code", "--threads", "1");
        await Task.WhenAll(
            second.StartAsync("--join", first.Address, "--allow-code", "--threads", "1"), closed.StartAsync("--join", first.Address));
        scratch.Write("model.sh", "while IFS=':}' read -r _ x _; do echo $PPID >> parents; sleep 0.03; echo $x; done");
        var problem = scratch.Write(
            "p.toml", "minimize = 'value'\n[variables]\nx = { min = 1, max = 9 }\n[command]\nrun = ['sh', 'model.sh']");
        string[] line = ["run", problem, "--algorithm", "ema", "--islands", "1", "--evaluations", "180", "--seed", "1", "--json"];

        var remote = (await Ema.RunAsync([.. line, "--cluster", first.Url])).Says(0);

        Assert.Equal(
            new[] { first, second }.Select(node => $"{node.Process.Id}").ToHashSet(), [.. File.ReadLines(scratch.PathOf("parents"))]);
        Assert.Equal((await Ema.RunAsync([.. line, "--threads", "8"])).Quiet().Repeatable, remote.Repeatable);
    }
}
