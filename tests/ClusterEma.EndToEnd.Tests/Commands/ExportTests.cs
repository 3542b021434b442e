using System.Globalization;
using ClusterEma.Problems.Sources;
using ClusterEma.Runs;
using ClusterEma.Storage;

namespace ClusterEma.EndToEnd.Tests.Commands;

public sealed class ExportTests : IDisposable
{
    private readonly Scratch _scratch = new();
    private readonly Launcher _ema;

    public ExportTests() => _ema = Ema.With("EMA_STORE", _scratch.PathOf("runs.db")) with { Folder = _scratch.Folder };

    public void Dispose() => _scratch.Dispose();

    [SkippableFact]
    public async Task The_evaluations_are_the_rows_of_the_log_with_the_outputs_and_a_later_run_takes_them_as_known()
    {
        using var program = new CountedProgram();
        string[] line = ["run", program.Problem, "--evaluations", "80", "--algorithm", "ema", "--seed", "3", "--json"];
        var first = (await _ema.RunAsync([.. line, "--log", "log.csv"])).Says(0).Json;
        var (id, paid) = ((string)first["id"]!, program.TakeCalls());

        var export = (await _ema.RunAsync("export", id, "--evaluations", "--out", "all.csv", "--json")).Quiet().Json;

        var (log, all) = (Lines("log.csv"), Lines("all.csv"));
        Assert.Equal((80, $"{log[0][..^",both".Length]},cost,both[1],both[2]"), ((int)export["rows"]!, all[0]));
        Assert.Equal(
            log.Select(row => row[..row.LastIndexOf(',')]).Order(), all.Select(row => string.Join(',', row.Split(',')[..^3])).Order());
        Assert.All(log[1..].Select(row => row.Split(',')).Where(cells => cells[2] != ""), cells =>
            Assert.Equal(cells[..2].Select(Number), cells[^1].Split(' ').Select(Number)));
        Assert.Contains(all, row => row.EndsWith("NaN or an infinity.\",,,", StringComparison.Ordinal));
        Assert.All(
            all[1..].Select(row => row.Split(',')).Where(cells => cells[2] != ""),
            cells => Assert.Equal([cells[2], cells[0], cells[1]], cells[^3..]));

        var fromRun = (await _ema.RunAsync([.. line, "--start", id, "--known"])).Says(0);
        Assert.InRange(program.TakeCalls().Intersect(paid).Count(), 0, 1);
        Assert.True((double)fromRun.Json["best"]!["value"]! <= (double)first["best"]!["value"]!, fromRun.Output);
        Assert.Equal((await _ema.RunAsync([.. line, "--start", "all.csv", "--known"])).Says(0).Repeatable, fromRun.Repeatable);
    }

    [Fact]
    public async Task The_best_point_keeps_its_labels_as_text_and_starts_another_run_as_the_run_itself_does()
    {
        _scratch.Write("p.toml", """
            maximize = "x[1] - x[2] ^ 2"
            subject_to = ["x[1] <= 2"]
            [variables]
            x = { min = -5, max = 5, count = 2 }
            kind = { choices = ["=1+1", "@a, \"b\""], count = 2 }
            """);
        var first = (await _ema.RunAsync("run", "p.toml", "--evaluations", "300", "--seed", "1", "--json")).Quiet().Json;
        var (id, value) = ((string)first["id"]!, (double)first["best"]!["value"]!);

        (await _ema.RunAsync("export", id)).Quiet();

        var rows = Lines($"{id}.csv");
        Assert.Equal((2, "x[1],x[2],kind[1],kind[2],(value),x[1] <= 2,(feasible),(failure)"), (rows.Length, rows[0]));
        Assert.Matches("^[^,]+,[^,]+(,'=1\\+1|,\"'@a, \"\"b\"\"\"){2},", rows[1]);
        Assert.Equal(value, double.Parse(rows[1].Split(',')[^4], CultureInfo.InvariantCulture));
        foreach (var start in new[] { id, $"{id}.csv" })
        {
            var next = (await _ema.RunAsync("run", "p.toml", "--evaluations", "1", "--start", start, "--json")).Quiet().Json;
            Assert.Equal(first["best"]!.ToJsonString(), next["best"]!.ToJsonString());
        }

        // Even a quick evaluation may take 10 ms on a busy machine.
        var all = await _ema.RunAsync("export", id, "--evaluations", "--out", "all.csv");
        all.Says(File.Exists(_scratch.PathOf("all.csv")) ? 0 : 2, "Only evaluations that take over about 10 ms");
    }

    [SkippableFact]
    public async Task Another_library_reads_an_exported_workbook_with_exact_numbers_and_labels_as_text()
    {
        const string Python = "/usr/bin/python3";
        Repository.Require(File.Exists(Python) && Processes.Succeeds(Python, "-c", "import openpyxl"), "needs python3-openpyxl");
        _scratch.Write("p.toml", """
            minimize = "(x - 1/3)^2"
            [variables]
            x = { min = -5, max = 5 }
            kind = { choices = ["=1+1", "=2+2"] }
            """);
        var run = (await _ema.RunAsync("run", "p.toml", "--evaluations", "100", "--seed", "1", "--json")).Quiet().Json;
        (await _ema.RunAsync("export", (string)run["id"]!, "--out", "best.xlsx")).Quiet();

        const string Read = """
            import openpyxl, sys
            rows = openpyxl.load_workbook(sys.argv[1]).active.iter_rows(max_col=3)
            open(sys.argv[2], "w").writelines(f"{cell.data_type} {cell.value}\n" for row in rows for cell in row)
            """;
        Assert.True(Processes.Succeeds(Python, "-c", Read, _scratch.PathOf("best.xlsx"), _scratch.PathOf("cells")));

        var (cells, best) = (Lines("cells"), run["best"]!);
        Assert.Equal(["s x", "s kind", "s (value)", $"s {best["variables"]!["kind"]}"], [.. cells[..3], cells[4]]);
        Assert.Equal(((double)best["variables"]!["x"]!, (double)best["value"]!), (Number(cells[3][2..]), Number(cells[5][2..])));
    }

    [Fact]
    public async Task A_partial_record_of_several_pages_is_the_same_from_a_store_and_from_a_node_and_says_what_is_missing()
    {
        const int Recorded = 12_000;
        var source = new ProblemSource("sphere", Dimension: 1);
        var (problem, options) = (source.Load().Problem, new RunOptions { Algorithm = "ema", Evaluations = 20_000, Seed = 1 });
        var tracker = new PlainLoop(problem, options).Run();
        using (var store = RunStore.Open(_scratch.PathOf("runs.db")))
        {
            store.Create(new RunDefinition(source, Planner.Plan(problem, options)), tracker.Result("a", null, 0), onCluster: false);
            var claim = store.Claim("a", Owner.New(), onCluster: false);
            var entries = Enumerable.Range(0, Recorded).Select(i => new RecordEntry(
                0, i, false, new([i / 7.0], [i], [i == Recorded - 1 ? [1, double.NaN, 3] : [2]], true, null, 1), ErrorKind.None, null));
            store.PutEntries(claim, 0, entries, RecordColumns.Of(problem) with { Outputs = ["flow"] });
            store.End(claim, new Ending(RunState.Finished, tracker.Result("a", tracker.Stop, 0), tracker.History));
        }

        using var node = new TestNode();
        await node.StartAsync("--store", _scratch.PathOf("runs.db"));

        (await _ema.RunAsync("export", "a", "--evaluations", "--out", "local.csv")).Says(0, "has 12,000 of the run's 20,000 evaluations");
        (await _ema.RunAsync("export", "a", "--evaluations", "--out", "remote.csv", "--cluster", node.Url)).Says(0, "has 12,000 of");

        var rows = Lines("remote.csv");
        Assert.Equal(Lines("local.csv"), rows);
        Assert.Equal(Enumerable.Range(0, Recorded).Select(i => $"{i}"), rows[1..].Select(row => row.Split(',')[1]));
        Assert.Equal(["x[1],(value),(feasible),(failure),flow[1],flow[2],flow[3]", "0,0,true,,2,,"], rows[..2]);
        Assert.EndsWith(",true,,1,,3", rows[^1], StringComparison.Ordinal);
    }

    [Fact]
    public async Task Mistakes_are_refused_and_leave_the_file_alone()
    {
        _scratch.Write("kept.csv", "kept");

        (await _ema.RunAsync("export", "nothing", "--out", "best.xls")).Refused("--out", "ends in .csv or .xlsx, unlike 'best.xls'");
        (await _ema.RunAsync("export", "nothing", "--out", "no/best.csv")).Refused("--out", "Its folder does not exist");
        (await _ema.RunAsync("export", "nothing", "--out", "kept.csv")).Refused("There is no run 'nothing'");
        (await _ema.RunAsync("run", "sphere", "--start", "nothing")).Refused("--start", "no file 'nothing'", "no run 'nothing'");

        Assert.Equal(["kept"], Lines("kept.csv"));
    }

    private static double Number(string cell) => double.Parse(cell.TrimStart('\''), CultureInfo.InvariantCulture);

    private string[] Lines(string name) => File.ReadAllLines(_scratch.PathOf(name));
}
