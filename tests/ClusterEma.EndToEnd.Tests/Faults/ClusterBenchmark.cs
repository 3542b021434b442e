using System.Diagnostics;
using Xunit.Abstractions;

namespace ClusterEma.EndToEnd.Tests.Faults;

/// <summary>Prints the figures of docs/cluster.md. It checks that each recovery happens, and judges no time.</summary>
[Collection(FaultSuite.Name)]
[Trait("Category", FaultSuite.OnRequest)]
public sealed class ClusterBenchmark(ITestOutputHelper output)
{
    [SkippableFact]
    public async Task An_epoch_and_the_recovery_from_SIGKILL_are_timed()
    {
        FaultSuite.RequireRequest();
        var search = new Search(Variables: 10, Islands: 4, MigrationInterval: 5, Evaluations: 1_000_000_000_000);
        await using var fleet = new Fleet(coordinators: 3);
        var worker = (await fleet.StartAsync(workers: 1))[0];
        await fleet.FollowAsync(search);
        await fleet.CheckpointAsync();

        var epochs = new List<double>();
        while (epochs.Count < 15)
        {
            var (before, clock) = (await fleet.RunAsync(), Stopwatch.StartNew());
            await Task.Delay(TimeSpan.FromSeconds(2));
            var made = (await fleet.RunAsync()).Evaluations - before.Evaluations;
            epochs.Add(clock.Elapsed.TotalMilliseconds * search.Islands * search.MigrationInterval / made);
        }

        output.WriteLine($"An epoch on four nodes: median {epochs.Order().ElementAt(epochs.Count / 2):F1} ms, best {epochs.Min():F1} ms");
        await TimeAsync("a worker", worker, [.. fleet.Coordinators]);
        var singleton = await fleet.SingletonAsync();
        await TimeAsync("the coordinator's node", singleton, [.. fleet.Coordinators.Except([singleton])]);

        async Task TimeAsync(string victim, TestNode node, TestNode[] survivors)
        {
            var clock = Stopwatch.StartNew();
            await fleet.StrikeAsync(node.KillAsync, survivors);
            output.WriteLine($"From SIGKILL of {victim} to new evaluations: {clock.Elapsed.TotalSeconds:F1} s");
        }
    }
}
