namespace ClusterEma.EndToEnd.Tests.Commands;

public sealed class ProgramTests : IDisposable
{
    private const string Loop = "while IFS=':}' read -r _ x _; do";

    private readonly Scratch _scratch = new();

    public ProgramTests() => Repository.Require(OperatingSystem.IsLinux(), "needs Linux");

    private string Log => _scratch.PathOf("log.csv");

    public void Dispose() => _scratch.Dispose();

    [SkippableFact]
    public async Task The_Python_example_finds_the_beam_that_just_meets_its_deflection()
    {
        var best = (await Ema.RunAsync("run", "examples/programs/beam.toml", "--seed", "1", "--json")).Quiet().Json["best"]!;

        var width = 12 * 5000e9 / (3 * 210_000 * 5) / Math.Pow(120, 3);
        Assert.InRange((double)best["value"]! / (7.85e-3 * width * 120), 1 - 1e-9, 1.02);
    }

    [SkippableFact]
    public async Task The_shell_example_gives_one_result_whatever_the_threads_and_the_cache()
    {
        File.Copy(Repository.PathOf("examples/programs/gears.sh"), _scratch.PathOf("gears.sh"));
        var text = File.ReadAllText(Repository.PathOf("examples/programs/gears.toml"));
        var uncached = _scratch.Write("gears.toml", text.Replace("[command]", "[command]\ncache = false", StringComparison.Ordinal));

        var one = (await Ema.RunAsync("run", uncached, "--seed", "1", "--threads", "1", "--json")).Quiet();
        var many = (await Ema.RunAsync("run", "examples/programs/gears.toml", "--seed", "1", "--threads", "5", "--json")).Quiet();

        Assert.Equal(one.Repeatable, many.Repeatable);
        Assert.InRange((double)one.Json["best"]!["value"]!, 2.7e-12, 1e-5);
    }

    [SkippableFact]
    public async Task A_broken_program_stops_the_run_early_and_once_mended_resumes_from_another_folder_into_the_same_log()
    {
        Problem("read -r line; echo 'no licence' >&2; exit 4");
        var ema = Ema.With("EMA_STORE", _scratch.PathOf("runs.db"));

        var failed = await (ema with { Folder = _scratch.Folder })
            .RunAsync("run", "p.toml", "--evaluations", "100", "--json", "--log", Log);
        var before = File.ReadAllLines(Log);
        Problem($"{Loop} echo $x; done");
        (await ema.RunAsync("resume", (string)failed.Json["id"]!, "--log", Log)).Quiet();

        failed.Says(1, "first 20 evaluations all failed", "sh model.sh", "{\"x\":", "exit code 4", "no licence", "{\"value\": 1.5}");
        Assert.Equal("x,(value),(feasible),(failure)", before[0]);
        Assert.EndsWith(",,false,The program ended with exit code 4.", before[1]);
        var rows = File.ReadAllLines(Log)[before.Length..].Select(row => row.Split(',')).ToList();
        Assert.Equal(100, rows.Count);
        Assert.All(rows, row => Assert.Equal([row[0], row[0], "true", ""], row));
    }

    [SkippableTheory]
    [InlineData("INT", 130)]
    [InlineData("TERM", 130)]
    [InlineData("KILL", 137)]
    public async Task A_signal_to_the_group_leaves_no_child_and_no_failed_evaluation(string signal, int exitCode)
    {
        var problem = Problem("read -r line; timeout 600 sleep 600 & echo $! >> ids; echo $$ >> ids; sleep 600");
        using var run = (Ema with { Wrapper = ["setsid"] }).Start("run", problem, "--threads", "2", "--log", Log);
        string[] Ids() => File.Exists(_scratch.PathOf("ids")) ? File.ReadAllLines(_scratch.PathOf("ids")) : [];
        await run.UntilAsync(_ => Ids().Length == 4);

        await run.SignalGroupAsync(signal);

        (await run.EndAsync()).Says(exitCode);
        await Wait.UntilAsync(() => !Ids().Any(Processes.IsAlive));
        Assert.Single(File.ReadAllLines(Log));
    }

    [SkippableFact]
    public async Task A_log_keeps_text_as_text_and_refuses_another_file_or_a_cluster()
    {
        var problem = _scratch.Write("p.toml", """
            minimize = 'x'
            subject_to = ['-x <= 1']
            variables = { c = { choices = ['=a,"b"'] }, x = { min = 0, max = 0 } }
            """);

        (await Ema.RunAsync("run", problem, "--evaluations", "1", "--log", Log)).Quiet();
        (await Ema.RunAsync("run", "sphere", "--log", Log)).Refused("--log", "not a log of this problem");
        (await Ema.RunAsync("run", "sphere", "--log", Log, "--cluster", $"http://127.0.0.1:{Ports.Free()}"))
            .Refused("--log", "local run");

        Assert.Equal(["c,x,(value),'-x <= 1,(feasible),(failure)", "\"'=a,\"\"b\"\"\",0,0,-1,true,"], File.ReadAllLines(Log));
    }

    [SkippableTheory]
    [InlineData("Nothing", "has no public type")]
    [InlineData("ClusterEma.EndToEnd.Tests.Commands.ProgramTests", "must implement ClusterEma.IObjective")]
    public async Task A_type_that_is_no_objective_is_refused(string type, string message) =>
        (await Ema.RunAsync("eval", Assembly(type), "--at", "{\"x\": 1}")).Refused(message);

    [SkippableFact]
    public async Task Code_runs_only_on_and_through_nodes_that_allow_it()
    {
        using TestNode open = new(), closed = new();
        await open.StartAsync("--allow-code", "--threads", "1");
        await closed.StartAsync("--join", open.Address, "--threads", "4");
        var program = Problem($"echo $PPID >> parents; {Loop} echo $x; done");
        string[] options = ["--islands", "4", "--evaluations", "2000", "--seed", "1", "--json"];

        (await Ema.RunAsync("run", program, "--cluster", closed.Url)).Refused(closed.Address, "--allow-code");
        Assert.False(File.Exists(_scratch.PathOf("parents")));
        (await Ema.RunAsync(["run", program, .. options, "--cluster", open.Url])).Says(0);
        Assert.Equal([$"{open.Process.Id}"], File.ReadAllLines(_scratch.PathOf("parents")).Distinct());

        string[] line = ["run", Assembly(typeof(Parabola).FullName!), .. options];
        var (local, remote) = ((await Ema.RunAsync(line)).Quiet(), (await Ema.RunAsync([.. line, "--cluster", open.Url])).Says(0));
        Assert.Equal(local.Repeatable, remote.Repeatable);
        Assert.Equal(2, (double)local.Json["best"]!["value"]!, 1e-3);

        var id = (string)(await Ema.RunAsync("run", Problem("exit 1"), "--json", "--cluster", open.Url)).Says(1, "all failed").Json["id"]!;
        (await Ema.RunAsync("resume", id, "--cluster", closed.Url)).Refused("--allow-code");
    }

    [SkippableFact]
    public async Task A_coordinator_that_does_not_allow_code_refuses_it()
    {
        using TestNode closed = new(), open = new();
        await closed.StartAsync();
        await open.StartAsync("--join", closed.Address, "--allow-code");

        (await Ema.RunAsync("run", Problem("echo 1"), "--cluster", open.Url)).Refused($"the coordinator {closed.Address}", "--allow-code");
    }

    private string Problem(string script)
    {
        _scratch.Write("model.sh", script);
        return Write("[command]\nrun = ['sh', 'model.sh']");
    }

    private string Assembly(string type) => Write($"[assembly]\npath = '{typeof(Parabola).Assembly.Location}'\ntype = '{type}'");

    private string Write(string table) => _scratch.Write("p.toml", $"minimize = 'value'\n[variables]\nx = {{ min = 1, max = 9 }}\n{table}");

    public sealed class Parabola : IObjective
    {
        public void Evaluate(ReadOnlySpan<double> values, Span<double> outputs) =>
            outputs[0] = values[0] < 8 ? 2 + ((values[0] - 3) * (values[0] - 3)) : throw new ArithmeticException("Too far.");
    }
}
