using System.Globalization;

namespace ClusterEma.EndToEnd.Tests.Commands;

public sealed class StudyTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public StudyTests() => Repository.Require(OperatingSystem.IsLinux(), "needs Linux's signals");

    public void Dispose() => _scratch.Dispose();

    [SkippableFact]
    public async Task A_row_is_repeated_by_its_command_and_a_cluster_gives_the_same_rows_and_keeps_no_run()
    {
        string[] line =
        [
            "study", "--problems", "hilly,examples/pressure-vessel.toml", "--dim", "4", "--algorithms", "auto,de", "--runs", "2",
            "--seed", "7", "--evaluations-per-variable", "30", "--centre-bias", "--json", "--out",
        ];
        using var node = new TestNode();
        var starting = node.StartAsync();
        var local = (await Ema.RunAsync([.. line, _scratch.PathOf("local")])).Quiet();
        await starting;
        (await Ema.RunAsync([.. line, _scratch.PathOf("remote"), "--cluster", node.Url])).Says(0);

        Assert.Equal(3, local.Json["cases"]!.AsArray().Count);
        Assert.Equal(Rows("local"), Rows("remote"));
        var stored = (await Ema.RunAsync("runs", "--cluster", node.Url, "--json")).Quiet();
        Assert.DoesNotContain("study-", stored.Output, StringComparison.Ordinal);
        foreach (var row in new[] { Rows("local")[6], Rows("local")[^1] })
        {
            var run = (await Ema.RunAsync([.. row[^1].Split(' ')[1..], "--json"])).Quiet().Json;
            Assert.Equal((8, double.Parse(row[5], CultureInfo.InvariantCulture)), ((int)run["seed"]!, (double)run["best"]!["value"]!));
        }
    }

    [SkippableFact]
    public async Task A_study_holds_its_folder_and_after_an_interruption_and_a_kill_ends_with_the_rows_of_an_unbroken_one()
    {
        // The program stands still once the journal has as many lines as the gate says.
        _scratch.Write("slow.py", """
            import json, os, sys, time
            def shut():
                try:
                    return len(open("broken/journal.jsonl").readlines()) >= int(open("gate").read())
                except OSError:
                    return False
            for line in sys.stdin:
                while shut():
                    time.sleep(0.02)
                print(json.loads(line)["x"] ** 2, flush=True)
            """);
        _scratch.Write("p.toml", "minimize = 'value'\n[variables]\nx = { min = -1, max = 2 }\n[command]\nrun = ['python3', 'slow.py']");
        var file = _scratch.Write("s.toml", "problems = 'p.toml'\nalgorithms = 'de'\nruns = 5\nevaluations = 20\nthreads = 1");
        string[] line = ["study", file, "--out", _scratch.PathOf("broken")];

        using var first = await StartUntilAsync(2);
        (await Ema.RunAsync(line)).Refused("Another study is running");
        await first.SignalAsync("INT");
        (await first.EndAsync()).Says(130, "Interrupted after 2 of 5 runs");
        Assert.Equal(1 + 2, Rows("broken").Length);
        using var second = await StartUntilAsync(3);
        second.Kill();
        await second.EndAsync();
        File.Delete(_scratch.PathOf("gate"));
        var ends = await Task.WhenAll(Ema.RunAsync(line), Ema.RunAsync("study", file, "--out", _scratch.PathOf("whole")));

        ends[0].Says(0, "3 of 5 runs");
        Assert.Equal(Rows("whole"), Rows("broken"));

        async Task<RunningProcess> StartUntilAsync(int runs)
        {
            _scratch.Write("gate", $"{runs + 1}");
            var (process, journal) = (Ema.Start(line), _scratch.PathOf("broken/journal.jsonl"));
            await process.UntilAsync(_ => File.Exists(journal) && File.ReadAllText(journal).Count(c => c == '\n') > runs);
            return process;
        }
    }

    [SkippableFact]
    public async Task A_mistake_that_shows_only_in_the_plan_still_has_its_place_in_the_file()
    {
        var file = _scratch.Write("s.toml", "problems = 'rosenbrock'\nalgorithms = 'de'\ndim = 1\nout = 'out'");

        (await Ema.RunAsync("study", file)).Refused("s.toml:3:7:", "rosenbrock");

        Assert.False(Directory.Exists(_scratch.PathOf("out")));
    }

    private string[][] Rows(string folder) =>
        [.. File.ReadLines(_scratch.PathOf($"{folder}/runs.csv")).Select(row => row.Split(',').Where((_, i) => i != 8).ToArray())];
}
