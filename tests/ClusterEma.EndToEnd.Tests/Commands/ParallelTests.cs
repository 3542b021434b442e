using ClusterEma.EndToEnd.Tests.Dashboard;
using ClusterEma.Storage;

namespace ClusterEma.EndToEnd.Tests.Commands;

/// <summary><c>--parallel</c> and <c>--async</c> with a slow program, by the program's own count.</summary>
public sealed class ParallelTests(Chromium chromium) : IClassFixture<Chromium>
{
    [SkippableFact]
    public async Task Idle_workers_are_named_with_the_option_which_then_gives_one_result_on_any_number_of_threads()
    {
        using var program = new CountedProgram();
        var ema = Ema.With("EMA_STORE", program.PathOf("runs.db"));
        string[] line = ["run", program.Problem, "--evaluations", "90", "--seed", "3", "--json"];

        var narrow = await ema.RunAsync([.. line, "--threads", "12", "--report", program.PathOf("run.html")]);
        var all = await ema.RunAsync([.. line, "--threads", "12", "--parallel", "all"]);
        var fewer = await ema.RunAsync([.. line, "--threads", "5", "--parallel", "12"]);

        narrow.Says(0, "Workers stand idle", "--parallel 12");
        Assert.Contains("--parallel 12", narrow.Json["warnings"]!.ToJsonString(), StringComparison.Ordinal);
        Assert.Equal((1, 12), ((int)narrow.Json["parallel"]!, (int)all.Says(0).Json["parallel"]!));
        Assert.Equal(all.Repeatable, fewer.Says(0).Repeatable);
        await using var tab = await chromium.OpenAsync(new Uri(program.PathOf("run.html")).AbsoluteUri);
        await tab.SeesAsync("body", "of 12 threads, 1 in flight");
    }

    [SkippableFact]
    public async Task An_asynchronous_run_that_is_killed_keeps_its_past_and_pays_again_only_for_the_calls_under_way()
    {
        const int Threads = 4, Budget = 200;
        using var program = new CountedProgram();
        string[] common = ["--threads", $"{Threads}", "--store", program.PathOf("runs.db")];
        string[] line = ["run", program.Problem, "--evaluations", $"{Budget}", "--async"];
        var (held, id) = (new List<string>(), "");
        foreach (var calls in new[] { 50, 130 })
        {
            using var process = Ema.Start([.. line, .. common]);
            await process.UntilAsync(_ => program.Calls.Length >= calls);
            held.AddRange((await program.HoldAsync(Threads, process))[process.Id]);
            process.Kill();
            await process.EndAsync();
            program.Release();
            using var store = RunStore.Open(program.PathOf("runs.db"));
            line = ["resume", id = store.List(2).Single().Id];
        }

        var resumed = (await Ema.RunAsync([.. line, .. common])).Says(0);

        // Had it gone another way from its checkpoint, it would have asked for other points than the record holds.
        using var opened = RunStore.Open(program.PathOf("runs.db"));
        Assert.Equal((Budget, Budget + held.Count), (opened.Evaluations(id).Count(), program.Calls.Length));
        Assert.Contains("the seed alone does not repeat this run", resumed.Output, StringComparison.Ordinal);
    }
}
