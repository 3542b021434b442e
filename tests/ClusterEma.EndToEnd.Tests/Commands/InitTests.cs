using System.Text.RegularExpressions;

namespace ClusterEma.EndToEnd.Tests.Commands;

public sealed partial class InitTests : IDisposable
{
    private readonly Scratch _scratch = new();

    private Launcher Here => Ema with { Folder = _scratch.Folder };

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task The_starter_formula_is_solved_by_the_command_that_init_suggests()
    {
        var said = (await Here.RunAsync("init")).Quiet().Output;

        Assert.EndsWith("  ema run problem.toml", said.TrimEnd());
        AssertBestCan(await Here.RunAsync("run", "problem.toml", "--seed", "1", "--json"));
    }

    [SkippableFact]
    public async Task The_starter_program_is_solved_through_a_shell_whatever_its_name()
    {
        Repository.Require(OperatingSystem.IsLinux(), "needs a POSIX shell");
        const string Name = "new folder/-Jo's \"can\" \\ é";

        var written = (await Here.RunAsync("init", Name, "--program", "--json")).Quiet().Json;

        var files = written["files"]!.AsArray().Select(file => (string)file!);
        Assert.Equal([_scratch.PathOf($"{Name}.toml"), _scratch.PathOf($"{Name}_model.py")], files);
        var shell = Here with { Wrapper = ["sh", "-c", $"\"$@\" {((string)written["next"]!)["ema ".Length..]} --seed 1 --json", "sh"] };
        AssertBestCan(await shell.RunAsync());
    }

    [Fact]
    public async Task Every_line_that_is_commented_out_works()
    {
        (await Here.RunAsync("init", "can")).Quiet();
        _scratch.Write("can.toml", Disabled().Replace(File.ReadAllText(_scratch.PathOf("can.toml")), ""));

        var result = (await Here.RunAsync("run", "can.toml", "--json")).Quiet().Json;

        Assert.Equal("target", (string?)result["stop"]);
        Assert.Equal(7, result["best"]!["variables"]!.AsObject().Count);
    }

    [Theory]
    [InlineData("can.toml")]
    [InlineData("can_model.py")]
    public async Task Nothing_is_written_where_one_of_the_files_exists(string existing)
    {
        var path = _scratch.Write(existing, "mine");

        (await Here.RunAsync("init", "can.toml", "--program")).Refused($"{existing} exists already");

        Assert.Equal([path], Directory.GetFileSystemEntries(_scratch.Folder));
        Assert.Equal("mine", File.ReadAllText(path));
    }

    [Fact]
    public async Task The_problem_file_is_taken_back_where_the_program_cannot_be_written()
    {
        // A name has at most 255 bytes, which the problem file's meets and the program's exceeds.
        (await Here.RunAsync("init", new string('a', 250), "--program")).Refused("Cannot write");

        Assert.Empty(Directory.GetFileSystemEntries(_scratch.Folder));
    }

    [Theory]
    [InlineData("folder/", "names no file")]
    [InlineData("a\e[2J", "control character")]
    [InlineData("--progam", "no option '--progam'")]
    public async Task A_name_that_cannot_be_meant_is_refused(string name, string reason)
    {
        (await Here.RunAsync("init", name)).Refused(reason);

        Assert.Empty(Directory.GetFileSystemEntries(_scratch.Folder));
    }

    // The least area of a cylinder of volume V is 3 (2 pi V^2)^(1/3), which is 264.357 for 330.
    private static void AssertBestCan(Outcome run) => Assert.InRange((double)run.Quiet().Json["best"]!["value"]!, 264.35, 264.4);

    [GeneratedRegex(@"^#(?=\S)", RegexOptions.Multiline)]
    private static partial Regex Disabled();
}
