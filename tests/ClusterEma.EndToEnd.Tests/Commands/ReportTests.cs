using System.Text.Json.Nodes;

namespace ClusterEma.EndToEnd.Tests.Commands;

public sealed class ReportTests : IDisposable
{
    private readonly Scratch _scratch = new();
    private readonly Launcher _ema;

    public ReportTests() => _ema = Ema.With("EMA_STORE", _scratch.PathOf("runs.db")) with { Folder = _scratch.Folder };

    public void Dispose() => _scratch.Dispose();

    [SkippableFact]
    public async Task The_command_in_a_report_repeats_the_run_in_a_shell_with_its_drawn_seed_and_starting_points()
    {
        Repository.Require(OperatingSystem.IsLinux(), "needs a POSIX shell");
        const string Name = "it's $HOME <b> & \"more\" *.toml";
        _scratch.Write(Name, """
            minimize = "sum(x[i]^2 for i in 1..8)"
            [variables]
            x = { min = -5, max = 5, count = 8 }
            wood = { choices = ["oak", "ash"] }
            """);
        _scratch.Write("first.json", """{ "x": [0.1, 1, 1, 1, 1, 1, 1, 1], "wood": "ash" }""");
        var run = await _ema.RunAsync(
            "run", Name, "--algorithm", "de,pso", "--set", "de.population=12", "--islands", "3", "--topology", "random", "--migrants", "1",
            "--migration-interval", "50", "--evaluations", "900", "--target", "-1e-9", "--stall", "800", "--time", "1h",
            "--start", "first.json", "--report", "run.html", "--json");

        var data = Data("run.html");
        _scratch.Write((string)data["startFile"]!, data["start"]!.ToJsonString());
        const string Alias = """host=$1 dll=$2; ema() { "$host" "$dll" "$@"; }""";
        var shell = _ema with { Wrapper = ["sh", "-c", $"{Alias}; {data["command"]} --json", "sh"] };
        Assert.Equal(run.Quiet().Repeatable, (await shell.RunAsync()).Quiet().Repeatable);
    }

    [SkippableFact]
    public async Task A_run_on_a_cluster_has_the_report_of_the_local_run_and_report_and_resume_write_it_again()
    {
        Repository.Require(OperatingSystem.IsLinux(), "needs Linux's signals");
        using var node = new TestNode();
        await node.StartAsync();
        string[] line = ["run", "sphere", "--dim", "3", "--shift", "2", "--seed", "1", "--islands", "2", "--evaluations", "2000", "--json"];
        var runs = await Task.WhenAll(
            _ema.RunAsync([.. line, "--report", "local.html"]), _ema.RunAsync([.. line, "--report", "remote.html", "--cluster", node.Url]));
        var (local, remote) = ((string)runs[0].Quiet().Json["id"]!, (string)runs[1].Says(0).Json["id"]!);
        var again = await Task.WhenAll(
            _ema.RunAsync("report", remote, "--cluster", node.Url, "--json"), _ema.RunAsync("resume", local, "--report", "resumed.html"));

        Assert.EndsWith($"{remote}.html", (string)again[0].Says(0).Json["report"]!, StringComparison.Ordinal);
        var expected = Data("local.html");
        Assert.StartsWith("ema run sphere --dim 3 --shift 2 ", (string)expected["command"]!, StringComparison.Ordinal);
        Assert.Equal((double)runs[0].Json["best"]!["value"]!, (double)expected["improvements"]!.AsArray()[^1]!["point"]![1]!);
        foreach (var data in new[] { "remote.html", $"{remote}.html", "resumed.html" }.Select(Data))
        {
            Assert.All(["best", "improvements", "islandCurves", "command"], key => Assert.Equal($"{expected[key]}", $"{data[key]}"));
        }
    }

    [Theory]
    [InlineData("missing/run.html", "folder does not exist")]
    [InlineData("folder.html", "is a folder")]
    [InlineData("problem.toml", "ends in .html")]
    public async Task A_report_that_cannot_be_written_is_refused_before_the_run_is_stored(string path, string cause)
    {
        Directory.CreateDirectory(_scratch.PathOf("folder.html"));
        (await _ema.RunAsync("run", "sphere", "--report", path)).Refused("--report", path, cause);
        Assert.Empty(Directory.GetFiles(_scratch.Folder));
    }

    [Fact]
    public async Task A_report_of_an_unknown_run_leaves_an_earlier_file_as_it_was()
    {
        var earlier = _scratch.Write("run.html", "earlier");
        (await _ema.RunAsync("report", "unknown", "--out", "run.html")).Refused("unknown");
        Assert.Equal("earlier", await File.ReadAllTextAsync(earlier));
        Assert.Empty(Directory.GetFiles(_scratch.Folder, ".ema-*"));
    }

    [Fact]
    public async Task The_version_the_reports_and_a_study_name_one_build()
    {
        var outcomes = await Task.WhenAll(
            _ema.RunAsync("--version"),
            _ema.RunAsync("run", "sphere", "--evaluations", "100", "--report", "run.html", "--json"),
            _ema.RunAsync("study", "--problems", "sphere", "--algorithms", "de", "--evaluations", "100", "--out", "study", "--json"));
        var journal = JsonNode.Parse(File.ReadLines(_scratch.PathOf("study/journal.jsonl")).First())!;

        var build = outcomes[0].Quiet().Output.Trim();
        Assert.Matches(@"^\d+\.\d+\.\d+\+[0-9a-f]{10}$", build);
        Assert.All(
            [Data("run.html"), Data("study/report.html"), outcomes[2].Quiet().Json, journal],
            json => Assert.Equal(build, (string?)json["build"]));
    }

    private JsonNode Data(string page) =>
        JsonNode.Parse(File.ReadAllText(_scratch.PathOf(page)).Split("id=\"data\">")[1].Split("</script>")[0])!;
}
