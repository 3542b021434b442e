using ClusterEma.Cluster.Service;
using ClusterEma.Problems.Sources;
using ClusterEma.Storage;
using ClusterEma.Web.Client;

namespace ClusterEma.Web.Tests.Client;

[Collection(nameof(ServedNode))]
public sealed class HistoryTests(ServedNode node)
{
    [Theory]
    [InlineData("sphere", Sense.Minimize)]
    [InlineData("bearing", Sense.Maximize)]
    public async Task A_finished_runs_history_ends_at_its_best_value_in_the_users_sense(string problem, Sense sense)
    {
        await using var client = Client();
        var options = new RunOptions { Evaluations = 3000, Seed = 5, Islands = 2 };
        var submission = new Submission(RunIds.New(), new ProblemSource(problem), options);
        await client.SubmitAsync(submission, default);
        await client.WatchAsync(submission.Id, default).LastAsync();

        var (run, definition, history) = await client.DetailsAsync(submission.Id, default);

        Assert.Equal((sense, 5, 2), (history.Sense, definition.Plan.Seed, history.Islands.Count));
        Assert.Equal(run.Result.Best!.Value, history.Signed(history.Improvements[^1].Fitness.Cost));
        Assert.Equal(history.Improvements, (await client.HistoryAsync(submission.Id, default)).Improvements);
    }

    [Fact]
    public async Task A_run_under_way_has_a_history()
    {
        await using var client = Client();
        var endless = ServedNode.Sphere(1_000_000_000_000);
        var id = (await client.SubmitAsync(endless with { Options = endless.Options with { MigrationInterval = 200 } }, default)).Id;
        await client.WatchAsync(id, default).Where(update => update.Progress?.Evaluations > 2000).Skip(2).FirstAsync();

        var details = await client.DetailsAsync(id, default);
        await client.CancelAsync(id, default);

        Assert.Equal(RunState.Running, details.Run.State);
        Assert.NotEmpty(details.History.Improvements);
    }

    private ClusterClient Client() => new(new ClientSettings($"{node.Url}", null));
}
