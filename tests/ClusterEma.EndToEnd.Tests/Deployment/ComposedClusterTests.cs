using System.Text.Json.Nodes;
using ClusterEma.EndToEnd.Tests.Faults;
using Xunit.Abstractions;

namespace ClusterEma.EndToEnd.Tests.Deployment;

[CollectionDefinition(nameof(ComposedClusterTests), DisableParallelization = true)]
[Collection(nameof(ComposedClusterTests))]
public sealed class ComposedClusterTests(ComposedCluster cluster, ITestOutputHelper output) : IClassFixture<ComposedCluster>, IDisposable
{
    private const string Rejoins = "joins again.";

    // A member that hears nothing from a new one suspects it after about five seconds.
    private static readonly TimeSpan SuspicionTakes = TimeSpan.FromSeconds(7);

    public void Dispose() => cluster.Containers.ForEach(container => output.WriteLine($"{container.Name}:\n{container.Log}"));

    [SkippableFact]
    public async Task A_run_on_the_services_equals_the_local_run()
    {
        await cluster.WholeAsync();
        string[] run = ["run", "examples/pressure-vessel.toml", "--islands", "10", "--evaluations", "50000", "--seed", "3", "--json"];

        await AssertEqualsLocalAsync(run, await cluster.Client.RunAsync(run));
    }

    [SkippableFact]
    public async Task The_secrets_outlast_a_second_start_and_reach_no_log_or_command_line()
    {
        await cluster.WholeAsync();
        var secrets = Secrets();

        await cluster["setup"].StartAsync();
        (await cluster["setup"].Process.EndAsync()).Quiet();

        Assert.Equal(secrets, Secrets());
        var visible = string.Concat(
            cluster.Containers.Select(container => container.Log + string.Concat(container.Inside(container.Service.Arguments))));
        Assert.All(secrets, secret => Assert.Matches("^[0-9a-f]{64}$", secret));
        Assert.All(secrets, secret => Assert.DoesNotContain(secret, visible, StringComparison.Ordinal));

        string[] Secrets() => [cluster.Read("credentials", "token"), cluster.Read("database-password", "password")];
    }

    [SkippableFact]
    public Task A_worker_that_is_cut_off_rejoins_and_the_result_is_the_same() => PartitionAsync(_ => cluster["worker1"]);

    [SkippableFact]
    public Task A_coordinator_that_is_cut_off_is_replaced_and_rejoins_and_the_result_is_the_same() => PartitionAsync(cluster.CoordinatorOf);

    [SkippableFact]
    [Trait("Category", FaultSuite.OnRequest)]
    public async Task A_coordinator_that_is_cut_off_but_reaches_the_store_founds_no_second_cluster()
    {
        FaultSuite.RequireRequest();
        await PartitionAsync(cluster.CoordinatorOf, keepsStore: true);
    }

    private static async Task AssertEqualsLocalAsync(string[] run, Outcome outcome)
    {
        Assert.True(outcome.ExitCode == 0, outcome.ToString());
        Assert.Equal((await Ema.RunAsync(run)).Quiet().Repeatable, outcome.Repeatable);
    }

    // Short epochs make a run wait for the network and not for the processor. One that ends before the cut is made again, longer.
    private async Task PartitionAsync(Func<JsonNode, Container> choose, bool keepsStore = false)
    {
        for (var evaluations = 200_000; ; evaluations *= 4)
        {
            await cluster.WholeAsync();
            string[] run =
            [
                "run", "rastrigin", "--dim", "30", "--shift", "1", "--islands", "10", "--migration-interval", "20",
                "--evaluations", $"{evaluations}", "--seed", "7", "--json",
            ];
            var victim = choose(await cluster.UntilAsync(cluster["node1"], _ => true));
            var witness = cluster.Members.First(member => member != victim);
            using var client = cluster.Client.Start(run);
            var outcome = client.EndAsync();
            await cluster.UntilAsync(witness, status => outcome.IsCompleted || status["runs"]!.AsArray().Any(
                each => (long)each!["evaluations"]! > 0 && each["islands"]!.AsArray().Any(island => cluster.At(island) == victim)));

            var others = (keepsStore ? cluster.Members : cluster.Containers).Where(other => other != victim).Select(other => other.Name);
            var logged = cluster.Members.ToDictionary(member => member, member => member.Log.Length);
            bool wasUnderWay;
            await using (await cluster.Network.CutAsync(victim.Name, others.Append(Network.Host)))
            {
                var unfinished = cluster["postgres"]
                    .Inside("psql", "-XAt", "postgres://ema@127.0.0.1/ema", "-c", "SELECT count(*) FROM ema_runs WHERE ending IS NULL");
                if (wasUnderWay = (await Tools.RunAsync(unfinished)).Trim() != "0")
                {
                    await cluster.UntilAsync(
                        witness, status => status["nodes"]!.AsArray().All(node => cluster.At(node!["address"]) != victim));
                    await victim.Process.UntilAsync(async () => !await victim.IsHealthyAsync());
                }
            }

            await cluster.WholeAsync();
            var settled = Task.Delay(SuspicionTakes);
            await AssertEqualsLocalAsync(run, await outcome);
            await settled;
            if (wasUnderWay)
            {
                Assert.All(cluster.Members, member => AssertLostOnlyOnce(victim, member, member.Log[logged[member]..]));
                return;
            }
        }
    }

    // The victim's first life loses everybody. The others lose the victim, and nobody once it is back.
    private void AssertLostOnlyOnce(Container victim, Container member, string log)
    {
        var lines = log.Split('\n', StringSplitOptions.TrimEntries);
        var back = Array.FindIndex(
            lines, line => member == victim ? line.EndsWith(Rejoins, StringComparison.Ordinal) : Says(line, " is up,") && IsOfVictim(line));
        Assert.True(back >= 0, $"{member.Name} did not see {victim.Name} come back.");
        Assert.DoesNotContain(lines[(back + 1)..], IsLoss);
        Assert.DoesNotContain(lines[..back], line => member != victim && IsLoss(line) && (Says(line, Rejoins) || !IsOfVictim(line)));

        bool IsOfVictim(string line) => cluster.At(line.Split(' ')[1]) == victim;
        static bool IsLoss(string line) => Says(line, " is unreachable.") || Says(line, " was removed.") || Says(line, Rejoins);
        static bool Says(string line, string words) => line.Contains(words, StringComparison.Ordinal);
    }
}
