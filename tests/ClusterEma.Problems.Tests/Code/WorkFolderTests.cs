using ClusterEma.Model;
using ClusterEma.Problems.Code;
using ClusterEma.Problems.Files;
using ClusterEma.Problems.Text;
using static ClusterEma.Problems.Tests.Code.Workshop;

namespace ClusterEma.Problems.Tests.Code;

public sealed class WorkFolderTests : IDisposable
{
    private const string InAndOut = "templates = { 'in.txt' = 'in.template' }\nread = { value = { file = 'out.txt' } }";

    private readonly Workshop _shop = new();

    public WorkFolderTests() => _shop.Scratch.Write("in.template", "{x}\n");

    public void Dispose() => _shop.Dispose();

    [SkippableFact]
    public async Task Copies_that_write_the_same_names_do_not_meet_and_leave_no_folder()
    {
        var problem = _shop.Script($"pwd >> '{_shop.Scratch.PathOf("folders")}'; sleep 0.02; cp in.txt out.txt", InAndOut);
        void Work(int thread)
        {
            using var evaluator = problem.CreateEvaluator();
            Assert.All(Enumerable.Range(10 * thread, 5), x => Assert.Equal((x, null), At(evaluator, x)));
        }

        await Task.WhenAll(
            Enumerable.Range(0, 4).Select(thread => Task.Factory.StartNew(() => Work(thread), TaskCreationOptions.LongRunning)));

        Assert.Equal(20, _shop.Lines("folders").Distinct().Count());
        Assert.DoesNotContain(_shop.Lines("folders"), Directory.Exists);
    }

    [SkippableFact]
    public void An_output_file_from_the_problem_s_folder_or_an_earlier_point_is_never_read()
    {
        _shop.Scratch.Write("out.txt", "99");
        using var evaluator = _shop.Script("grep -q 2 in.txt || cp in.txt out.txt", $"files = ['*']\n{InAndOut}").CreateEvaluator();

        Assert.Contains("has not written that file", At(evaluator, 2).Error?.Message);
        Assert.Equal((1, null), At(evaluator, 1));
        Assert.Contains("has not written that file", At(evaluator, 2).Error?.Message);
    }

    [SkippableTheory]
    [InlineData("echo 1 > out.txt; exit 3", typeof(ProgramException))]
    [InlineData("echo done > out.txt", typeof(ProgramException))]
    [InlineData("echo NaN > out.txt", typeof(NoValueException))]
    public void Only_NaN_in_an_output_file_counts_as_an_answer(string script, Type failure)
    {
        using var evaluator = _shop.Script(script, InAndOut).CreateEvaluator();

        Assert.IsType(failure, At(evaluator, 1).Error);
    }

    [SkippableTheory]
    [InlineData("column = 'q', skip = 1")]
    [InlineData("column = 2, skip = 3")]
    public void A_column_below_a_title_and_a_row_of_units_is_a_vector(string column)
    {
        const string Script = "printf 'Pipe 7\\nt,q\\ns,l/s\\n0,1.5\\n1,2\\n' > flow.csv";
        var problem = _shop.Script(Script, $"read = {{ q = {{ file = 'flow.csv', {column} }} }}", objective: "sum(q)");
        using var evaluator = problem.CreateEvaluator();

        Assert.Equal((3.5, null), At(evaluator, 1));
    }

    [SkippableFact]
    public void Each_argument_arrives_whole_and_no_shell_reads_it()
    {
        const string Variables = "v = { min = -9, max = 9, count = 2 }\nc = { choices = ['a b; $(touch hit) *'] }";
        var problem = _shop.Script("printf '%s\\n' \"$@\" > seen; echo 1", "arguments = ['--c={c}', '{v}', '{v[2]:.2f}', 3]", Variables);
        using var evaluator = problem.CreateEvaluator();

        Assert.Equal((1, null), At(evaluator, -1, 0.5, 0));
        Assert.Equal(["--c=a b; $(touch hit) *", "-1.0", "0.5", "0.50", "3"], _shop.Lines("seen"));
        Assert.Empty(problem.Warnings);
    }

    [SkippableFact]
    public void A_source_carries_its_files_as_they_were_when_it_was_read()
    {
        Repository.Require(OperatingSystem.IsLinux(), "needs Linux");
        Directory.CreateDirectory(_shop.Scratch.PathOf("mesh/deep"));
        File.WriteAllBytes(_shop.Scratch.PathOf("mesh/a.dat"), [0, 255, 13, 10]);
        _shop.Scratch.Write("mesh/deep/b.dat", "123");
        _shop.Scratch.Write("mesh/c.txt", "left out");
        Assert.True(Processes.Succeeds("chmod", "+x", _shop.Scratch.Write("solve", "#!/bin/sh\ncat mesh/*.* mesh/deep/* | wc -c")));
        var source = _shop.Source(Text("run = ['./solve']\nfiles = ['solve', 'mesh/**/*.dat']"));
        File.Delete(_shop.Scratch.PathOf("solve"));
        Directory.Delete(_shop.Scratch.PathOf("mesh"), recursive: true);

        using var evaluator = (source with { Folder = "/nowhere" }).Load().Problem.CreateEvaluator();

        Assert.Equal((7, null), At(evaluator, 1));
    }

    [Theory]
    [InlineData("files = ['../a']", "not a path within the folder")]
    [InlineData("files = ['/a']", "not a path within the folder")]
    [InlineData("files = ['C:/a']", "not a path within the folder")]
    [InlineData("files = ['*.dat']", "There is no '*.dat'")]
    [InlineData("templates = { 'a/../../b' = 'in.template' }", "not a path within the folder")]
    [InlineData("templates = { in.txt = 'in.template' }", "in quotes")]
    [InlineData("templates = { 'a' = 'in.templat' }", "no such file")]
    [InlineData("read = { value = { file = '..\\a' } }", "not a path within the folder")]
    [InlineData("read = { value = { aftr = 'a' } }", "'after'")]
    [InlineData("files = ['out.txt']\n" + InAndOut, "an old copy must not be there")]
    [InlineData("templates = { 'a' = 'in.template' }\nread = { value = { file = 'a' } }", "even if the program wrote nothing")]
    [InlineData("arguments = ['{y}']", "p.toml:6:15: There is no variable 'y'")]
    [InlineData("templates = { 'a' = 'wrong.template' }", "wrong.template:2:5: There is no variable 'xx'")]
    [InlineData("arguments = ['{x}']\nonce = false", "'once' cannot be false")]
    public void A_mistake_is_refused_when_the_file_loads(string settings, string message)
    {
        _shop.Scratch.Write("wrong.template", "a\nb = {xx}");

        Assert.Contains(message, Assert.Throws<InputException>(() => _shop.Load(Text($"run = ['a']\n{settings}"))).Message);
    }

    [Theory]
    [InlineData("run = ['a', '--x={x}']", "Placeholders belong in 'arguments'")]
    [InlineData("run = ['a']\narguments = ['{x:4.2f}']", "too narrow for 100.00")]
    [InlineData("run = ['a']\ntemplates = { 'a' = 'plain.template' }", "No placeholder and no formula uses 'x'")]
    public void What_is_allowed_but_hardly_meant_gets_a_warning(string settings, string message)
    {
        _shop.Scratch.Write("plain.template", """x {"x": 1}""");

        Assert.Contains(message, Assert.Single(_shop.Load(Text(settings)).Warnings));
    }

    [SkippableTheory]
    [InlineData("{ x }")]
    [InlineData("{{ x }}")]
    [InlineData("{x,10:F4}")]
    [InlineData("{2*x}")]
    public void Braces_that_miss_a_variable_get_a_warning_even_if_a_formula_uses_it(string braces)
    {
        Assert.Contains($"{braces} is no placeholder", Assert.Single(Warnings($"'{braces}'")));
        Assert.Empty(Warnings($"'{{x}}', '{braces}'"));

        IReadOnlyList<string> Warnings(string arguments) =>
            _shop.Script("", $"arguments = [{arguments}]", objective: "value + x").Warnings;
    }

    [SkippableFact]
    public void A_link_is_followed_within_the_folder_only()
    {
        Repository.Require(OperatingSystem.IsLinux(), "needs Linux");
        using var other = new Scratch();
        File.CreateSymbolicLink(_shop.Scratch.PathOf("in"), "in.template");
        File.CreateSymbolicLink(_shop.Scratch.PathOf("out"), other.Write("a", ""));

        Assert.Equal("{x}\n"u8.ToArray(), Assert.Single(_shop.Source(Text("run = ['a']\nfiles = ['in']")).Load().Command!.Files!).Bytes);
        Assert.Contains("leads out", Assert.Throws<InputException>(() => _shop.Load(Text("run = ['a']\nfiles = ['out']"))).Message);
    }

    [Fact]
    public void Files_past_the_limit_are_refused_and_so_is_a_submitted_name_that_leaves_the_folder()
    {
        File.WriteAllBytes(_shop.Scratch.PathOf("large"), new byte[CommandFiles.MostBytes]);
        var source = _shop.Source(Text("run = ['a']\nfiles = ['large']"));

        var large = Assert.Throws<InputException>(() => _shop.Load(Text("run = ['a']\nfiles = ['large', 'in.template']")));
        var outside = Assert.Throws<InputException>((source with { Files = new SourceFiles([new("file:../a", "")]) }).Load);

        Assert.Contains("16 MiB in all", large.Message);
        Assert.Contains("not a path within the folder", outside.Message);
    }

    [Fact]
    public void Only_a_folder_that_was_kept_for_the_run_is_removed_for_it()
    {
        var run = $"{Guid.NewGuid():N}";
        string[] folders = [.. new[] { run, run, $"{run}-best-2" }.Select(id => WorkFolder.Keep(WorkFolder.Create(), id, "best"))];

        WorkFolder.RemoveKept(run, except: [folders[0]]);

        Assert.Equal([true, false, true], folders.Select(Directory.Exists));
        Array.ForEach(folders, WorkFolder.Remove);
    }

    private static string Text(string command) => $"minimize = 'value'\n[variables]\n{Continuous}\n[command]\n{command}";
}
