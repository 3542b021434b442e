namespace ClusterEma.EndToEnd.Tests.Faults;

[Collection(FaultSuite.Name)]
[Trait("Category", FaultSuite.OnRequest)]
public sealed class OutageTests
{
    private static readonly Search Chatty = Search.Chatty(40_000);

    // An island's 50 points take 40 MB, far beyond a frame.
    private static readonly Search Huge = new(Variables: 100_000, Islands: 2, MigrationInterval: 50, Evaluations: 3000);

    public OutageTests() => FaultSuite.RequireRequest();

    [SkippableFact]
    public Task Three_nodes_give_the_local_result() => Search.Chatty(10_000).SurvivesAsync(async search =>
    {
        await using var fleet = new Fleet(coordinators: 1);
        await fleet.StartAsync(workers: 2);
        Assert.Equal(3, (await fleet.FollowAsync(search)).Islands.Distinct().Count());
        return await fleet.OutcomeAsync();
    });

    [SkippableFact]
    public Task The_only_coordinator_restarts_and_its_worker_leaves_without_a_loss() => Chatty.SurvivesAsync(async search =>
    {
        await using var fleet = new Fleet(coordinators: 1);
        var (worker, coordinator) = ((await fleet.StartAsync(workers: 1))[0], fleet.Coordinators[0]);
        await fleet.FollowAsync(search);
        await fleet.CheckpointAsync();

        var resumed = await fleet.StrikeAsync(() => KillAndRestartAsync(fleet, coordinator), coordinator, worker);
        Assert.Equal("resumed", resumed.Attempts[0].Reason);

        var moved = (await fleet.StrikeAsync(() => fleet.RetireAsync(worker), coordinator)).Attempts[^1];
        Assert.Equal($"{worker.Address} is leaving", moved.Reason);
        Assert.True(moved.FromEvaluations >= resumed.Evaluations, fleet.Logs);
        return await fleet.OutcomeAsync();
    });

    [SkippableFact]
    public Task The_coordinator_stays_up_while_five_workers_die_two_seconds_apart() => Chatty.SurvivesAsync(async search =>
    {
        await using var fleet = new Fleet(coordinators: 1);
        var (workers, coordinator) = (await fleet.StartAsync(workers: 5), fleet.Coordinators[0]);
        await fleet.FollowAsync(search);
        await fleet.CheckpointAsync();

        await fleet.StrikeAsync(
            async () =>
            {
                foreach (var worker in workers)
                {
                    await Task.WhenAll(worker.KillAsync(), Task.Delay(TimeSpan.FromSeconds(2)));
                }
            },
            coordinator);

        Assert.DoesNotContain("joins again", coordinator.Process.Errors, StringComparison.Ordinal);
        return await fleet.OutcomeAsync();
    });

    [SkippableFact]
    public Task Every_node_is_killed_and_restarted() => Chatty.SurvivesAsync(async search =>
    {
        await using var fleet = new Fleet(coordinators: 2);
        TestNode[] nodes = [.. await fleet.StartAsync(workers: 1), .. fleet.Coordinators];
        await fleet.FollowAsync(search);
        await fleet.CheckpointAsync();

        var resumed = await fleet.StrikeAsync(() => KillAndRestartAsync(fleet, nodes), nodes);

        Assert.Equal("resumed", resumed.Attempts[0].Reason);
        return await fleet.OutcomeAsync();
    });

    [SkippableTheory]
    [InlineData(true)]
    [InlineData(false)]
    public Task One_of_two_coordinators_goes_on_alone(bool hasLowerAddress) => Chatty.SurvivesAsync(async search =>
    {
        await using var fleet = new Fleet(coordinators: 2);
        await fleet.StartAsync();
        var (survivor, victim) = (fleet.Coordinators[hasLowerAddress ? 0 : 1], fleet.Coordinators[hasLowerAddress ? 1 : 0]);
        await fleet.FollowAsync(search);
        await fleet.CheckpointAsync();

        await fleet.StrikeAsync(victim.KillAsync, survivor);

        return await fleet.OutcomeAsync();
    });

    [SkippableTheory]
    [InlineData(false)]
    [InlineData(true)]
    public Task A_frozen_node_is_downed_and_rejoins_by_itself(bool isSingleton) => Chatty.SurvivesAsync(async search =>
    {
        await using var fleet = new Fleet(coordinators: isSingleton ? 3 : 1);
        TestNode[] nodes = [.. await fleet.StartAsync(workers: isSingleton ? 0 : 2), .. fleet.Coordinators];
        await fleet.FollowAsync(search);
        await fleet.CheckpointAsync();
        var frozen = isSingleton ? await fleet.SingletonAsync() : nodes[0];

        await fleet.StrikeAsync(() => frozen.Process.SignalAsync("STOP"), [.. nodes.Except([frozen])]);
        await fleet.StrikeAsync(() => frozen.Process.SignalAsync("CONT"), nodes);

        Assert.Contains("joins again", frozen.Process.Errors, StringComparison.Ordinal);
        return await fleet.OutcomeAsync();
    });

    [SkippableFact]
    public Task PostgreSQL_crashes_and_its_later_checkpoints_serve_a_recovery() => Chatty.SurvivesAsync(async search =>
    {
        using var server = new PostgresServer();
        await using var fleet = new Fleet(coordinators: 1, server.Url);
        var (worker, coordinator) = ((await fleet.StartAsync(workers: 1))[0], fleet.Coordinators[0]);
        await fleet.FollowAsync(search);
        await fleet.CheckpointAsync();

        server.Stop(crash: true);
        await fleet.UntilAsync("a skipped checkpoint", _ => fleet.Logs.Contains("a checkpoint was skipped", StringComparison.Ordinal));
        var duringOutage = (await fleet.RunAsync()).Evaluations;
        server.Start();
        await fleet.CheckpointAsync(beyond: duringOutage);
        var recovered = await fleet.StrikeAsync(worker.KillAsync, coordinator);

        Assert.True(recovered.Attempts[^1].FromEvaluations > duringOutage, fleet.Logs);
        Assert.DoesNotContain(PostgresServer.Password, fleet.Logs, StringComparison.Ordinal);
        return await fleet.OutcomeAsync();
    });

    [SkippableFact]
    public Task A_hundred_thousand_variables_on_two_nodes_outlive_a_worker() => Huge.SurvivesAsync(async search =>
    {
        await using var fleet = new Fleet(coordinators: 1);
        var worker = (await fleet.StartAsync(workers: 1))[0];
        Assert.Contains(worker.Address, (await fleet.FollowAsync(search)).Islands);
        await fleet.CheckpointAsync();

        var recovered = await fleet.StrikeAsync(worker.KillAsync, fleet.Coordinators[0]);

        Assert.Equal($"{worker.Address} was lost", recovered.Attempts[^1].Reason);
        return await fleet.OutcomeAsync();
    });

    [SkippableFact]
    public async Task No_node_is_suspected_while_each_keeps_every_core_busy()
    {
        await using var fleet = new Fleet(coordinators: 1) { Threads = Environment.ProcessorCount };
        await fleet.StartAsync(workers: 2);
        var run = await fleet.FollowAsync(new Search(1000, 3 * fleet.Threads, MigrationInterval: 1_000_000, 1_000_000_000_000));
        Assert.Equal(3, run.Islands.Distinct().Count());

        // Several times the silence after which a node is suspected.
        await Task.Delay(TimeSpan.FromSeconds(20));

        var status = await fleet.UntilAsync("progress", status => status.Runs[0].Evaluations > run.Evaluations);
        Assert.Equal(["up", "up", "up"], status.Nodes.Select(node => node.State));
        Assert.DoesNotContain("unreachable", fleet.Logs, StringComparison.Ordinal);
    }

    private static async Task KillAndRestartAsync(Fleet fleet, params TestNode[] nodes)
    {
        await Task.WhenAll(nodes.Select(node => node.KillAsync()));
        await fleet.RelaunchAsync(nodes);
    }
}
