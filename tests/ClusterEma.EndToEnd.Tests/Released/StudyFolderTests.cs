namespace ClusterEma.EndToEnd.Tests.Released;

/// <summary>
/// Folders of the released <c>ema study</c>. Its files are read differently today (a row of totals, tiny equalities), or would be
/// refused (a name of over 1,000 characters).
/// </summary>
public sealed class StudyFolderTests : IDisposable
{
    private const string Problems = "sphere,plant.toml,acid.toml,long-name.toml";
    private const int Seconds = 8;

    private readonly Scratch _scratch = Recording.Unpack("studies.zip");

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task A_finished_study_gives_its_results_again_without_a_new_run()
    {
        var (journal, runs, summary) = (Lines("finished/journal.jsonl"), Lines("finished/runs.csv"), Lines("finished/summary.csv"));

        (await StudyAsync("finished", Problems)).Says(0, "24 of 24 runs are in finished already");

        Assert.Equal(journal, Lines("finished/journal.jsonl"));
        AssertSameColumns(runs, Lines("finished/runs.csv"));
        AssertSameColumns(summary, Lines("finished/summary.csv"));
        Assert.Contains("plant.toml", await File.ReadAllTextAsync(_scratch.PathOf("finished/report.html")), StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_killed_study_keeps_its_runs_and_makes_the_rest_on_the_same_problems()
    {
        var journal = Lines("half-done/journal.jsonl");

        var outcome = (await StudyAsync("half-done", Problems)).Says(0, "10 of 24 runs are in half-done already");

        Assert.Equal(journal, Lines("half-done/journal.jsonl")[..journal.Length]);
        Assert.Equal(1 + 24, Lines("half-done/journal.jsonl").Length);
        Assert.Single(outcome.Errors.Split('\n'), line => line.Contains("other rows of units.csv", StringComparison.Ordinal));
        Assert.Single(outcome.Errors.Split('\n'), line => line.Contains("holds within 1e-6", StringComparison.Ordinal));
        AssertRunsAsReleased(24);
    }

    [Fact]
    public async Task A_cluster_reads_the_files_of_a_killed_study_as_its_earlier_runs_did()
    {
        using var node = new TestNode();
        await node.StartAsync("--threads", "1");

        (await StudyAsync("half-done", "plant.toml,acid.toml", "--cluster", node.Url)).Says(0);

        AssertRunsAsReleased(12);
    }

    [Fact]
    public async Task A_new_study_of_the_same_files_reads_them_by_today_s_rules()
    {
        (await StudyAsync("new", "long-name.toml")).Refused("the limit is 1000");
        (await StudyAsync("new", "plant.toml")).Says(0, "plant.toml: units.csv: row 6", "left out");
        Assert.StartsWith("plant.toml,4,", Lines("new/runs.csv")[1], StringComparison.Ordinal);
    }

    // Later releases may add columns.
    private static void AssertSameColumns(string[] expected, string[] actual) =>
        Assert.Equal(expected, actual, (before, now) => now == before || now.StartsWith($"{before},", StringComparison.Ordinal));

    private void AssertRunsAsReleased(int count)
    {
        string[][] Rows(string folder) => [.. Lines($"{folder}/runs.csv").Skip(1).Select(line => line.Split(','))];
        var (released, runs) = (Rows("finished"), Rows("half-done"));
        Assert.Equal(count, runs.Length);
        Assert.All(runs, run =>
        {
            // The problem, its size, the algorithm, the run and its seed; then the value, feasibility and evaluations.
            var same = Assert.Single(released, other => other.AsSpan(0, 5).SequenceEqual(run.AsSpan(0, 5)));
            Assert.Equal("1000", run[7]);
            if (run[2] == "ema" && Recording.IsRepeatable)
            {
                Assert.Equal(same[..Seconds], run[..Seconds]);
                Assert.Equal(same[(Seconds + 1)..], run[(Seconds + 1)..same.Length]);
            }
        });
    }

    private string[] Lines(string name) => File.ReadAllLines(_scratch.PathOf(name));

    private Task<Outcome> StudyAsync(string folder, string problems, params string[] more) =>
        (Ema with { Folder = _scratch.Folder }).RunAsync(
        [
            "study", "--problems", problems, "--dim", "3", "--algorithms", "auto,ema", "--runs", "3", "--evaluations", "1000",
            "--out", folder, .. more,
        ]);
}
