using System.ComponentModel;
using ClusterEma.Model;
using ClusterEma.Problems.Code;

namespace ClusterEma.Problems.Tests.Code;

/// <summary>The way in which programs run on Windows and macOS, as far as Linux can show it.</summary>
public sealed class PortableTests : IDisposable
{
    private readonly Workshop _shop = new();

    public void Dispose() => _shop.Dispose();

    [SkippableTheory]
    [InlineData("while next; do reply; done", "once = false", 1)]
    [InlineData("while next; do echo $x; done", "once = false", 1)]
    [InlineData("echo Solver 4.2; while next; do reply; done", "once = false", 1)]
    [InlineData("while next; do echo $x; done", "", 8)]
    [InlineData("next; reply", "", 8)]
    [InlineData("x=$(tr -dc 0-9); reply", "", 8)]
    [InlineData("while next; do reply; done", "once = true", 8)]
    public void A_program_answers_each_point_and_is_started_only_as_often_as_it_needs(string script, string settings, int starts)
    {
        using var program = _shop.Portable($"echo $$ >> starts\n{script}", settings);

        Assert.All(Enumerable.Range(1, 8), x => Assert.Equal(x, program.Evaluate([x])[0][0]));
        Assert.Equal(starts, _shop.Lines("starts").Length);
    }

    [SkippableFact]
    public void A_program_that_replies_with_objects_lives_on_after_its_trial_and_after_no_value()
    {
        // A slow trial gives the next process ample time for its first reply, also on a busy machine.
        const string Script = "[ -e starts ] || sleep 2; echo $$ >> starts; echo Hello; while next; do [ $x = 0 ] && x=NaN; reply; done";
        using var program = _shop.Portable(Script);

        foreach (var x in Enumerable.Range(1, 10))
        {
            Assert.Equal(x, program.Evaluate([x])[0][0]);
            Assert.Throws<NoValueException>(() => program.Evaluate([0]));
        }

        Assert.Equal(2, _shop.Lines("starts").Length);
    }

    [SkippableTheory]
    [InlineData("echo 99", "several lines", "echo $x")]
    [InlineData("exit 7", "exit code 7", "echo $x")]
    [InlineData("echo 99", "several lines", "reply")]
    [InlineData("exit 7", "exit code 7", "reply")]
    [InlineData("cat /dev/zero", "more than", "reply")]
    public void A_mishap_costs_its_own_evaluation_and_no_other(string mishap, string message, string answer)
    {
        using var program = _shop.Portable($"while next; do if [ $x = 0 ]; then {mishap}; fi; {answer}; done");

        Assert.All([1.0, 2, 3], x => Assert.Equal(x, program.Evaluate([x])[0][0]));
        Assert.Contains(message, Assert.Throws<ProgramException>(() => program.Evaluate([0])).Message);
        Assert.All([4.0, 5], x => Assert.Equal(x, program.Evaluate([x])[0][0]));
    }

    [SkippableFact]
    public async Task A_timeout_ends_children_and_orphans()
    {
        using var program = _shop.Portable("sleep 600 & echo $! >> ids; (sleep 600 & echo $! >> ids); sleep 600", "timeout = '2s'");

        Assert.Contains("timeout", Assert.Throws<ProgramException>(() => program.Evaluate([1])).Message);
        Assert.Equal(2, _shop.Lines("ids").Length);
        await Wait.UntilAsync(() => !_shop.Lines("ids").Any(Processes.IsAlive));
    }

    [SkippableFact]
    public void A_template_is_the_standard_input_and_a_file_the_output()
    {
        _shop.Scratch.Write("in.template", "{x:.1f}\n");
        using var program = _shop.Portable(
            "cat > out.txt", "templates = { 'in.txt' = 'in.template' }\nstdin = 'in.txt'\nread = { value = { file = 'out.txt' } }");

        Assert.All([1.5, 2.5], x => Assert.Equal(x, program.Evaluate([x])[0][0]));
    }

    [Fact]
    public void Windows_finds_a_cmd_wrapper_on_the_path_and_quotes_its_arguments()
    {
        var wrapper = _shop.Scratch.Write("solver.cmd", "");

        var start = Launch.ForWindows(["solver", "-1.5", "two words", "a=b"], _shop.Scratch.PathOf("other"), $"x;{_shop.Scratch.Folder}");

        Assert.EndsWith("cmd.exe", start.FileName);
        Assert.Equal($"/d /v:off /s /c \"\"{wrapper}\" -1.5 \"two words\" \"a=b\"\"", start.Arguments);
    }

    [Theory]
    [InlineData("solve", "input.txt", true)]
    [InlineData("./solve", "input.txt", true)]
    [InlineData("solve", "solve.cmd", false)]
    [InlineData("./solve", "solve.cmd", false)]
    public void Windows_finds_a_wrapper_without_its_extension_among_the_files_or_beside_the_problem(string run, string file, bool isBeside)
    {
        var own = Directory.CreateDirectory(_shop.Scratch.PathOf("own")).FullName;
        var command = new Command([run], _shop.Scratch.Folder, TimeSpan.Zero, []) { IsWindows = true, Files = [new(file, default, [])] };
        WorkFolder.Write(own, command.Files[0]);
        _shop.Scratch.Write("solve.cmd", "");

        var start = Launch.ForWindows(command.Words([]), own, null);

        Assert.Contains(Path.Combine(isBeside ? _shop.Scratch.Folder : own, "solve.cmd"), start.Arguments);
    }

    [Theory]
    [InlineData("a&b")]
    [InlineData("%PATH%")]
    [InlineData("a\"b")]
    public void A_batch_file_is_never_given_what_cmd_would_act_on_but_a_program_is(string word)
    {
        _shop.Scratch.Write("wrapper.bat", "");
        _shop.Scratch.Write("solver.exe", "");

        Assert.Throws<Win32Exception>(() => Launch.ForWindows(["wrapper", word], _shop.Scratch.Folder, null));
        Assert.Equal([word], Launch.ForWindows(["solver", word], _shop.Scratch.Folder, null).ArgumentList);
    }
}
