namespace ClusterEma.EndToEnd.Tests.Faults;

/// <summary>What a cluster's run of a slow program pays for when nodes are killed, by the program's own count.</summary>
[Collection(FaultSuite.Name)]
public sealed class ClusterRecordTests
{
    private const int Budget = 400;

    [SkippableFact]
    public Task A_killed_worker_and_a_restarted_coordinator_cost_a_trade_off_only_their_own_calls_under_way() =>
        CheckAsync(1, store: null, "ema-pareto", "['cost', 'both[2]']");

    [SkippableFact]
    public async Task A_killed_worker_and_a_replaced_coordinator_on_PostgreSQL_cost_only_their_own_calls_under_way()
    {
        using var server = new PostgresServer();
        await CheckAsync(3, server.Url);
    }

    [SkippableFact]
    public async Task With_points_in_flight_a_worker_joins_and_dies_without_a_recovery_and_costs_only_its_own_call()
    {
        using var program = new CountedProgram();
        string[] line = ["run", program.Problem, "--evaluations", $"{Budget}", "--parallel", "6", "--seed", "3", "--json"];
        var undisturbed = (await Ema.RunAsync([.. line, "--threads", "6"])).Says(0);
        var expected = program.TakeCalls().ToList();
        await using var fleet = new Fleet(coordinators: 1) { AllowsCode = true };
        await fleet.StartAsync();
        var (coordinator, joiner) = (fleet.Coordinators[0], fleet.NewWorker());
        await fleet.FollowAsync(line, Budget);
        await program.HoldAsync(1, coordinator.Process);

        await fleet.LaunchAsync(joiner);
        program.Release();
        expected.AddRange((await program.HoldAsync(1, coordinator.Process, joiner.Process))[joiner.Process.Id]);
        await joiner.KillAsync();
        program.Release();

        Assert.Equal(undisturbed.Repeatable, (await fleet.OutcomeAsync()).Repeatable);
        Assert.Equal(expected.Order(StringComparer.Ordinal), program.TakeCalls());
        Assert.DoesNotContain("attempt 2", fleet.Logs, StringComparison.Ordinal);
    }

    private static async Task CheckAsync(int coordinators, string? store, string algorithm = "ema", string objectives = "'cost'")
    {
        using var program = new CountedProgram(objectives: objectives);
        string[] line =
        [
            "run", program.Problem, "--evaluations", $"{Budget}", "--algorithm", algorithm, "--islands", "3",
            "--migration-interval", "40", "--seed", "3", "--json",
        ];
        var undisturbed = (await Ema.RunAsync([.. line, "--threads", "8"])).Says(0);
        var expected = program.TakeCalls().ToList();
        await using var fleet = new Fleet(coordinators, store) { AllowsCode = true };
        var workers = await fleet.StartAsync(workers: coordinators == 1 ? 2 : 1);
        var (victim, coordinator) = (workers[0], await fleet.SingletonAsync());
        var survivor = workers.Concat(fleet.Coordinators).First(node => node != victim && node != coordinator);
        var id = (await fleet.FollowAsync(line, Budget)).Id;

        // The others' calls outlast the attempt that asked for them. Without islands the worker is not missed, and ends no attempt.
        await Wait.UntilAsync(() => program.Calls.Length >= 40);
        expected.AddRange((await program.HoldAsync(1, victim.Process, survivor.Process))[victim.Process.Id]);
        var hasIslands = (await fleet.RunAsync()).Islands.Contains(victim.Address);
        await victim.KillAsync();
        await fleet.UntilAsync("the run waits", status =>
            !hasIslands || status.Runs[0].Waiting?.Contains(survivor.Address, StringComparison.Ordinal) == true);
        program.Release();

        // The others go on while there is no coordinator to confirm what they make.
        await Wait.UntilAsync(() => program.Calls.Length >= 150);
        expected.AddRange((await program.HoldAsync(1, coordinator.Process, survivor.Process))[coordinator.Process.Id]);
        await coordinator.KillAsync();
        program.Release();
        if (coordinators == 1)
        {
            await fleet.RelaunchAsync(coordinator);
        }

        Assert.Equal(undisturbed.Repeatable, (await fleet.OutcomeAsync()).Repeatable);
        Assert.Equal(expected.Order(StringComparer.Ordinal), program.TakeCalls());
        var export = await Ema.RunAsync("export", id, "--evaluations", "--out", program.PathOf("all.csv"), "--cluster", survivor.Url);
        Assert.StartsWith($"Wrote {Budget} evaluations", export.Quiet().Output, StringComparison.Ordinal);

        var next = await Ema.RunAsync(
            "run", program.Problem, "--evaluations", "10", "--start", id, "--known", "--cluster", survivor.Url, "--json");
        Assert.True(LeastCost(next.Says(0)) <= LeastCost(undisturbed), next.Output);
    }

    // A trade-off's best point is the balanced one, which a new point can move either way.
    private static double LeastCost(Outcome outcome) =>
        outcome.Json["front"]?.AsArray().Min(point => (double)point!["values"]![0]!) ?? (double)outcome.Json["best"]!["value"]!;
}
