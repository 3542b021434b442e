using ClusterEma.Storage;

namespace ClusterEma.EndToEnd.Tests.Commands;

/// <summary>What a local run of a slow program pays for after an interruption, by the program's own count.</summary>
public sealed class RecordTests
{
    private const int Threads = 3;

    [SkippableTheory]
    [InlineData("KILL", "sqlite", "min = -5, max = 5")]
    [InlineData("KILL", "postgres", "min = -5, max = 5")]
    [InlineData("INT", "sqlite", "min = 0.1, max = 5, log = true")]
    public async Task After_each_interruption_only_the_calls_under_way_are_made_again(string signal, string database, string range)
    {
        using var program = new CountedProgram(range);
        using var server = database == "postgres" ? new PostgresServer() : null;
        var store = server?.Url ?? program.PathOf("runs.db");
        string[] line = ["run", program.Problem, "--evaluations", "200", "--algorithm", "ema", "--islands", "2", "--seed", "3"];
        string[] common = ["--json", "--threads", $"{Threads}", "--store", store, "--log", program.PathOf("log.csv")];
        var undisturbed = (await Ema.RunAsync([.. line, "--json", "--threads", "8"])).Says(0);
        var expected = program.TakeCalls().ToList();

        foreach (var calls in new[] { 30, 90 })
        {
            using var process = Ema.Start([.. line, .. common]);
            await process.UntilAsync(_ => program.Calls.Length >= calls);
            expected.AddRange((await program.HoldAsync(Threads, process))[process.Id]);
            await process.SignalAsync(signal);
            await process.EndAsync();
            program.Release();
            line = ["resume", OnlyRun(store)];
        }

        var resumed = (await Ema.RunAsync([.. line, .. common])).Says(0);

        Assert.Equal(undisturbed.Repeatable, resumed.Repeatable);
        Assert.True((long)resumed.Json["failed_evaluations"]! > 0, resumed.Output);
        Assert.Equal(expected.Order(StringComparer.Ordinal), program.TakeCalls());
        Assert.Equal(201, File.ReadAllLines(program.PathOf("log.csv")).Length);
        using var opened = RunStore.Open(store);
        Assert.Equal(200, opened.Evaluations(OnlyRun(store)).Count());
    }

    [SkippableFact]
    public async Task The_points_of_a_grid_are_not_paid_for_again_and_its_best_point_is_still_checked()
    {
        using var program = new CountedProgram("min = -5, max = 4, integer = true");
        var store = program.PathOf("runs.db");
        string[] line = ["run", program.Problem, "--evaluations", "600", "--algorithm", "ema", "--seed", "3", "--json", "--threads", "1"];
        var undisturbed = (await Ema.RunAsync(line)).Says(0);
        var expected = program.TakeCalls().ToList();
        Assert.Equal(expected.Distinct().Count() + 1, expected.Count);

        using var process = Ema.Start([.. line, "--store", store]);
        await process.UntilAsync(_ => program.Calls.Length >= 25);
        expected.AddRange((await program.HoldAsync(1, process))[process.Id]);
        process.Kill();
        await process.EndAsync();
        program.Release();

        Assert.Equal(undisturbed.Repeatable, (await Ema.RunAsync("resume", OnlyRun(store), "--store", store, "--json")).Says(0).Repeatable);
        Assert.Equal(expected.Order(StringComparer.Ordinal), program.TakeCalls());
    }

    [SkippableFact]
    public async Task A_run_that_failed_tries_its_failures_again_once_the_program_is_mended()
    {
        using var program = new CountedProgram();
        var store = program.PathOf("runs.db");
        string[] line = ["run", program.Problem, "--evaluations", "60", "--islands", "1", "--seed", "3", "--json"];
        File.WriteAllText(program.PathOf("broken"), "");
        (await Ema.RunAsync([.. line, "--store", store])).Says(1, "all failed");
        using var opened = RunStore.Open(store);
        Assert.Contains(opened.Evaluations(OnlyRun(store)), evaluation => evaluation.Failure == "The program ended with exit code 3.");
        File.Delete(program.PathOf("broken"));

        var resumed = (await Ema.RunAsync("resume", OnlyRun(store), "--store", store, "--json")).Says(0);

        Assert.Equal((await Ema.RunAsync(line)).Says(0).Repeatable, resumed.Repeatable);
        Assert.Equal(60, opened.Evaluations(OnlyRun(store)).Count());
    }

    [SkippableFact]
    public async Task A_program_that_is_killed_just_before_its_run_leaves_no_failure_behind()
    {
        using var program = new CountedProgram();
        var store = program.PathOf("runs.db");
        string[] line = ["run", program.Problem, "--evaluations", "60", "--algorithm", "ema", "--seed", "3", "--json", "--threads", "1"];
        var undisturbed = (await Ema.RunAsync(line)).Says(0);
        program.TakeCalls();
        using var process = Ema.Start([.. line, "--store", store]);
        await process.UntilAsync(_ => program.Calls.Length >= 5);
        await program.HoldAsync(1, process);
        var calls = program.Calls.Length;

        File.WriteAllText(program.PathOf("terminate"), "");
        await process.UntilAsync(_ => program.Calls.Length > calls);
        process.Kill();
        await process.EndAsync();
        program.Release();

        using var opened = RunStore.Open(store);
        Assert.Equal("The program ended with exit code 143.", opened.Evaluations(OnlyRun(store)).Last().Failure);
        Assert.Equal(undisturbed.Repeatable, (await Ema.RunAsync("resume", OnlyRun(store), "--store", store, "--json")).Says(0).Repeatable);
    }

    [SkippableFact]
    public async Task What_is_evaluated_while_PostgreSQL_is_down_is_recorded_once_it_is_back()
    {
        using var program = new CountedProgram();
        using var server = new PostgresServer();
        using var process = Ema.Start("run", program.Problem, "--evaluations", "60", "--threads", "1", "--store", server.Url);
        await process.UntilAsync(_ => program.Calls.Length >= 5);
        await program.HoldAsync(1, process);

        server.Stop();
        program.Release();
        await process.UntilAsync(_ => program.Calls.Length == 60);
        server.Start();

        (await process.EndAsync()).Says(0);
        using var opened = RunStore.Open(server.Url);
        Assert.Equal(60, opened.Evaluations(OnlyRun(server.Url)).Count());
    }

    private static string OnlyRun(string location)
    {
        using var store = RunStore.Open(location);
        return store.List(2).Single().Id;
    }
}
