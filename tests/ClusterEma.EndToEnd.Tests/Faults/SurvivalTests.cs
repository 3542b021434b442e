namespace ClusterEma.EndToEnd.Tests.Faults;

[Collection(FaultSuite.Name)]
public sealed class SurvivalTests
{
    private static readonly Search Chatty = Search.Chatty(100_000);

    public SurvivalTests() => FaultSuite.RequireSignals();

    [SkippableFact]
    public Task One_run_outlives_a_join_a_killed_worker_a_killed_coordinator_and_a_handover() => Chatty.SurvivesAsync(async search =>
    {
        await using var fleet = new Fleet(coordinators: 3);
        await fleet.StartAsync();
        Assert.Equal(3, (await fleet.FollowAsync(search)).Islands.Distinct().Count());

        var worker = fleet.NewWorker();
        var joined = await fleet.StrikeAsync(() => fleet.LaunchAsync(worker), [.. fleet.Coordinators, worker]);
        Assert.Contains(joined.Attempts, attempt => attempt.Reason == $"{worker.Address} joined");

        var recovered = await fleet.StrikeAsync(worker.KillAsync, [.. fleet.Coordinators]);
        Assert.Contains(recovered.Attempts, attempt => attempt.Reason == $"{worker.Address} was lost");

        var first = await fleet.SingletonAsync();
        await fleet.StrikeAsync(first.KillAsync, [.. fleet.Coordinators.Except([first])]);

        var second = await fleet.SingletonAsync();
        await fleet.StrikeAsync(() => fleet.RetireAsync(second), [.. fleet.Coordinators.Except([first, second])]);
        return await fleet.OutcomeAsync();
    });
}
