using ClusterEma.Problems.Files;
using ClusterEma.Problems.Text;
using ClusterEma.Studies.Design;

namespace ClusterEma.EndToEnd.Tests.Manual;

/// <summary>Follows the manual as a reader would. docs/testing.md explains the marks on its blocks.</summary>
public sealed class ManualTests
{
    private const string ShownId = "k3v9x2m7qa";

    // Every command of these takes minutes, or needs an installed tool.
    private static readonly string[] NeverRun =
        ["docs/auto.md", "docs/install.md", "docs/large-problems.md", "docs/performance.md", "docs/scaling.md"];

    public static TheoryData<string> Pages => [.. Page.Names];

    public static TheoryData<string> PagesWithFiles => [.. Page.Names.Where(name => WholeToml(new Page(name)).Any())];

    public static TheoryData<string> PagesThatRun => [.. Page.Names.Except(NeverRun).Where(name => Runnable(new Page(name)).Any())];

    [Theory]
    [MemberData(nameof(Pages))]
    public void Every_link_leads_to_a_file_and_a_heading(string name) => Assert.All(new Page(name).Links, link =>
    {
        Assert.True(Path.Exists(Repository.PathOf(link.Path)), $"There is no {link.Path}.");
        Assert.True(link.Anchor.Length == 0 || new Page(link.Path).Anchors.Contains(link.Anchor), "There is no such heading.");
    });

    [Fact]
    public void The_readme_links_every_page() =>
        Assert.Empty(Page.Names.Skip(1).Except(new Page("README.md").Links.Select(link => link.Path)));

    [Theory]
    [MemberData(nameof(Pages))]
    public void Every_command_is_one_that_ema_takes(string name)
    {
        var page = new Page(name);
        var lines = page.Listings.Where(listing => listing.Language == "sh").SelectMany(listing => ShownCommands.Lines(listing.Text));

        // In a sentence, capitals stand for values, and a command may be named without its arguments.
        var mentions = page.InlineCode.Where(code => code.Contains(" --", StringComparison.Ordinal) && !code.Contains('…'))
            .Select(code => code.Replace("<", "", StringComparison.Ordinal).Replace(">", "", StringComparison.Ordinal));

        Assert.All(lines.SelectMany(ShownCommands.Calls), call => Assert.Null(ShownCommands.Mistake(call)));
        Assert.All(
            mentions.SelectMany(ShownCommands.Calls),
            call => Assert.DoesNotMatch("Unknown command|has no option", ShownCommands.SyntaxMistake(call) ?? ""));
    }

    [Theory]
    [InlineData("ema rn sphere", "Unknown command")]
    [InlineData("EMA_STORE=a.db ema runs --limt 3  # the latest", "no option")]
    [InlineData("cat point.json | ema eval sphere", "needs --at")]
    [InlineData("published/ema run sphere --algorithm de --set inertia=1", "not a parameter")]
    [InlineData("dotnet run --project src/ClusterEma.Cli -- run spere", "Unknown problem")]
    [InlineData("ema study --problems sphere --algorithms dee --out results", "Unknown algorithm")]
    public void A_wrong_command_would_be_noticed(string script, string mistake) =>
        Assert.Contains(mistake, ShownCommands.Mistake(ShownCommands.Lines(script).SelectMany(ShownCommands.Calls).Single()));

    [Fact]
    public void Every_command_is_in_the_manual_and_has_examples_that_ema_takes() => Assert.All(ShownCommands.Known(), command =>
    {
        var calls = command.Examples.SelectMany(ShownCommands.Calls).ToList();

        Assert.Contains(calls, call => call[0] == command.Name);
        Assert.All(calls, call => Assert.Null(ShownCommands.Mistake(call)));
        Assert.Contains(new Page("docs/command-line.md").InlineCode.SelectMany(ShownCommands.Calls), call => call[0] == command.Name);
    });

    [Theory]
    [MemberData(nameof(PagesWithFiles))]
    public void Every_problem_and_study_file_loads(string name)
    {
        var page = new Page(name);
        using var workspace = Workspace(page);
        Assert.All(WholeToml(page), listing =>
        {
            var path = workspace.Write("shown.toml", listing.Text);
            if (TomlTree.Parse(new SourceText(path, listing.Text)).Table.ContainsKey("problems"))
            {
                Assert.NotEmpty(StudyPlan.Of(StudyFile.Read(path).Definition).Rows);
            }
            else
            {
                Assert.NotEmpty(ProblemLoader.FromFile(path).Problem.Variables);
            }
        });
    }

    [Fact]
    public void Every_part_of_a_file_is_toml() => Assert.All(
        Page.Names.SelectMany(name => new Page(name).Listings).Where(listing => listing is { Language: "toml", Mark: "part" }),
        listing => Assert.NotEmpty(TomlTree.Parse(new SourceText("part.toml", listing.Text)).Table));

    [SkippableTheory]
    [MemberData(nameof(PagesThatRun))]
    public async Task The_commands_of_a_page_succeed_in_their_order(string name)
    {
        Repository.Require(OperatingSystem.IsLinux(), "needs bash and python3");
        var page = new Page(name);
        using var workspace = Workspace(page);
        var ema = Ema.With("EMA_STORE", workspace.PathOf("store.db")) with { Folder = workspace.Folder };
        string? id = null;
        foreach (var shown in Runnable(page))
        {
            var line = shown.Contains(ShownId, StringComparison.Ordinal)
                ? shown.Replace(ShownId, id ??= (string)(await ema.RunAsync("runs", "--json")).Json[0]!["id"]!, StringComparison.Ordinal)
                : shown;
            var script = $$"""start=("$@"); ema() { "${start[@]}" "$@"; }; {{line}}""";

            var outcome = await (ema with { Wrapper = ["bash", "-o", "pipefail", "-c", script, "bash"] }).RunAsync();

            Assert.True(outcome.ExitCode == 0, $"{line}\n{outcome}");
        }
    }

    private static IEnumerable<Listing> WholeToml(Page page) =>
        page.Listings.Where(listing => listing is { Language: "toml", Mark: not "part" });

    private static IEnumerable<string> Runnable(Page page) => page.Listings
        .Where(listing => listing is { Language: "sh", Mark: not "parse" })
        .SelectMany(listing => ShownCommands.Lines(listing.Text));

    /// <summary>A folder with the checkout's examples and the files that the page shows.</summary>
    private static Scratch Workspace(Page page)
    {
        var workspace = new Scratch();
        foreach (var example in Directory.GetFiles(Repository.PathOf("examples"), "*", SearchOption.AllDirectories))
        {
            var copy = workspace.PathOf(Path.GetRelativePath(Repository.Root, example));
            Directory.CreateDirectory(Path.GetDirectoryName(copy)!);
            File.Copy(example, copy);
        }

        foreach (var file in page.Listings.Where(listing => listing.IsFile))
        {
            workspace.Write(file.Mark, file.Text);
        }

        return workspace;
    }
}
