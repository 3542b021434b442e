using System.Globalization;
using System.Text.Json.Nodes;

namespace ClusterEma.EndToEnd.Tests.Commands;

/// <summary>Programs that read and write files, each evaluation in a folder of its own.</summary>
public sealed class SimulatorTests : IDisposable
{
    private const string Solve = """
        awk '$1 > 5 { print "mesh is torn" > "/dev/stderr"; exit 3 }
            { printf "Cost = %.17g\n", ($1 - 2)^2 + ($2 + 1)^2 + 5 }' input.txt > output.txt
        """;

    private readonly Scratch _problem = new();
    private readonly Scratch _temporary = new();

    public SimulatorTests() => Repository.Require(OperatingSystem.IsLinux(), "needs Linux");

    private Launcher Local => Ema.With("TMPDIR", _temporary.Folder).With("EMA_STORE", _temporary.PathOf("runs.db"));

    private string[] FoldersLeft => [.. Directory.GetDirectories(_temporary.Folder, "ema-*").Order()];

    public void Dispose()
    {
        _problem.Dispose();
        _temporary.Dispose();
    }

    [SkippableFact]
    public async Task A_run_keeps_the_folders_of_its_best_point_and_first_failures_and_says_where()
    {
        var (log, report) = (_problem.PathOf("log.csv"), _problem.PathOf("report.html"));

        var run = await Local.RunAsync("run", Problem(Solve), "--threads", "4", "--seed", "1", "--log", log, "--report", report, "--json");

        var result = run.Says(0).Json;
        var folders = Folders(result);
        Assert.Equal(5, (double)result["best"]!["value"]!, 0.01);
        Assert.Equal(["best", "failed", "failed", "failed"], result["folders"]!.AsArray().Select(folder => (string)folder!["kind"]!));
        Assert.Equal(folders.Order(), FoldersLeft);
        AssertHoldsBest(result);
        Assert.Equal("mesh is torn", File.ReadAllText(Path.Combine(folders[1], "ema-stderr.txt")));
        var shown = await Local.RunAsync("show", (string)result["id"]!);
        Assert.All(folders, folder => Assert.All([shown.Output, File.ReadAllText(report)], text => Assert.Contains(folder, text)));

        var longer = (await Local.RunAsync("resume", (string)result["id"]!, "--evaluations", "220", "--json")).Says(0).Json;
        AssertHoldsBest(longer);
        Assert.Equal(4, Folders(longer).Length);
        await Wait.UntilAsync(() => FoldersLeft.SequenceEqual(Folders(longer).Order()));
    }

    [SkippableFact]
    public async Task A_killed_run_leaves_no_working_folder_and_resumes_with_the_stored_files()
    {
        var (gate, waiting) = (_temporary.PathOf("gate"), _temporary.PathOf("waiting"));
        var problem = Problem($"[ -e '{gate}' ] || {{ touch '{waiting}'; sleep 600; }}\n{Solve}");
        using var run = Local.Start("run", problem, "--seed", "1", "--evaluations", "40");
        await run.UntilAsync(_ => File.Exists(waiting));

        await run.SignalAsync("KILL");
        await run.EndAsync();
        await Wait.UntilAsync(() => FoldersLeft.Length == 0);
        File.Move(waiting, gate);
        var id = (string)(await Local.RunAsync("runs", "--json")).Json[0]!["id"]!;
        var whole = await Local.RunAsync("run", problem, "--seed", "1", "--evaluations", "40", "--json");
        Array.ForEach(Directory.GetFiles(_problem.Folder), File.Delete);

        Assert.Equal(whole.Says(0).Repeatable, (await Local.RunAsync("resume", id, "--json")).Says(0).Repeatable);
    }

    [SkippableFact]
    public async Task Copies_that_write_over_one_file_get_a_warning_that_names_it()
    {
        // The first two calls wait for each other, so that they overlap.
        _problem.Write("solve.sh", """
            while read -r point; do
              echo >> calls
              until [ "$(wc -l < calls)" -ge 2 ]; do sleep 0.01; done
              sleep 0.02
              echo 1.2345 > "new.$$" && mv "new.$$" output.txt && cat output.txt
            done
            """);
        var problem = _problem.Write("p.toml", """
            minimize = 'value'
            variables = { x = { min = 0, max = 1, count = 5 } }
            command = { run = ['sh', 'solve.sh'], once = false }
            """);

        var run = await Local.RunAsync("run", problem, "--algorithm", "random", "--seed", "1", "--evaluations", "80", "--threads", "2");

        run.Says(0, "copies share files", "'output.txt'");
    }

    [SkippableFact]
    public async Task Check_shows_the_command_and_eval_keeps_its_folder()
    {
        var problem = Problem(Solve, "arguments = ['--a={a:.2f}']");

        var command = (await Local.RunAsync("check", problem, "--json")).Quiet().Json["command"]!;
        var text = (await Local.RunAsync("check", problem)).Quiet().Output;
        Assert.Empty(FoldersLeft);
        var point = (await Local.RunAsync("eval", problem, "--at", """{"a": 3, "b": -1}""", "--json")).Quiet().Json;

        Assert.Equal("solve.sh", (string)Assert.Single(command["files"]!.AsArray())!["name"]!);
        Assert.All(["sh solve.sh --a=0.00", "{a} {b}", "after the last 'Cost' in output.txt"], part => Assert.Contains(part, text));
        Assert.Equal("3.0 -1.0\n", File.ReadAllText(Path.Combine((string)point["folder"]!, "input.txt")));
    }

    [SkippableFact]
    public async Task Files_up_to_the_limit_reach_a_worker_whose_name_comes_with_its_folders_and_a_study_keeps_none()
    {
        using TestNode first = new() { Launcher = Local }, worker = new() { Launcher = Local };
        await first.StartAsync("--allow-code", "--threads", "1");
        await worker.StartAsync("--join", first.Address, "--allow-code", "--threads", "1");
        var (mesh, parents) = (new byte[(16 << 20) - 1000], _temporary.PathOf("parents"));
        new Random(1).NextBytes(mesh);
        File.WriteAllBytes(_problem.PathOf("mesh.bin"), mesh);
        var problem = Problem($"echo $PPID >> '{parents}'\n{Solve}", "files = ['mesh.bin']");
        string[] line = ["--islands", "2", "--evaluations", "24", "--cluster", first.Url];

        var result = (await Ema.RunAsync(["run", problem, .. line, "--algorithm", "random", "--seed", "1", "--json"])).Says(0).Json;

        Assert.Contains($"{worker.Process.Id}", File.ReadAllLines(parents));
        AssertHoldsBest(result);
        Assert.All(
            Folders(result), folder => Assert.True(mesh.AsSpan().SequenceEqual(File.ReadAllBytes(Path.Combine(folder, "mesh.bin")))));
        Assert.All(result["folders"]!.AsArray(), one => Assert.Contains((string)one!["node"]!, new[] { first.Address, worker.Address }));
        await Wait.UntilAsync(() => FoldersLeft.SequenceEqual(Folders(result).Order()));

        string[] study = ["study", "--problems", Problem(Solve), "--algorithms", "de", "--runs", "2", "--evaluations", "10", "--out"];
        (await Local.RunAsync([.. study, _problem.PathOf("local")])).Says(0);
        (await Local.RunAsync([.. study, _problem.PathOf("remote"), "--cluster", first.Url])).Says(0);
        await Wait.UntilAsync(() => FoldersLeft.SequenceEqual(Folders(result).Order()));
        _problem.Write("input.template", "{b} {a}\n");
        (await Local.RunAsync([.. study, _problem.PathOf("local")])).Refused("made in another way");
    }

    [SkippableFact]
    public async Task The_amplifier_is_sized_with_ngspice_alike_here_and_on_a_node_that_has_none_of_its_files()
    {
        Repository.Require(Processes.Find("ngspice") is not null, "needs ngspice");
        Repository.Require(Processes.Succeeds("unshare", "-rm", "true"), "needs mount namespaces");
        foreach (var file in Directory.GetFiles(Repository.PathOf("examples/amplifier")))
        {
            File.Copy(file, _problem.PathOf(Path.GetFileName(file)));
        }

        // The node sees an empty folder in the problem's place.
        string[] hide = ["unshare", "-rm", "sh", "-c", "mount -t tmpfs none \"$0\" && exec \"$@\"", _problem.Folder];
        using var node = new TestNode { Launcher = Local with { Wrapper = hide } };
        await node.StartAsync("--allow-code");
        string[] line = ["run", _problem.PathOf("amplifier.toml"), "--seed", "1", "--json"];

        var whole = (await Local.RunAsync(line)).Quiet();
        var local = (await Local.RunAsync([.. line, "--evaluations", "100"])).Says(0);
        var remote = (await Ema.RunAsync([.. line, "--evaluations", "100", "--cluster", node.Url])).Says(0);

        // SciPy's SLSQP ends at 0.672210 mA on the same netlist, with ngspice 39.
        Assert.Equal(0.67221, (double)whole.Json["best"]!["value"]!, 0.001);
        Assert.Equal(local.Repeatable, remote.Repeatable);
    }

    private static string[] Folders(JsonNode result) => [.. result["folders"]!.AsArray().Select(folder => (string)folder!["path"]!)];

    private static void AssertHoldsBest(JsonNode result) => Assert.Equal(
        (double)result["best"]!["value"]!,
        double.Parse(File.ReadAllText(Path.Combine(Folders(result)[0], "output.txt"))["Cost =".Length..], CultureInfo.InvariantCulture));

    private string Problem(string script, string settings = "")
    {
        _problem.Write("solve.sh", script);
        _problem.Write("input.template", "{a} {b}\n");
        return _problem.Write("p.toml", $$"""
            minimize = 'cost'
            variables = { a = { min = -10, max = 10 }, b = { min = -10, max = 10 } }
            run = { evaluations = 200 }
            [command]
            run = ['sh', 'solve.sh']
            templates = { 'input.txt' = 'input.template' }
            read = { cost = { file = 'output.txt', after = 'Cost' } }
            {{settings}}
            """);
    }
}
