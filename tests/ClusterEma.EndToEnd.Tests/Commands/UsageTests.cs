using ClusterEma.Problems.Catalogue;
using ClusterEma.Registry;
using ClusterEma.Runs;

namespace ClusterEma.EndToEnd.Tests.Commands;

public sealed class UsageTests
{
    [Theory]
    [InlineData("rnu sphere", "Unknown command 'rnu'. Did you mean 'run'?")]
    [InlineData("--json", "`ema` needs a command: init, run, ")]
    [InlineData("run", "`ema run` needs <problem>.")]
    [InlineData("run spere", "no problem or file named 'spere'. Did you mean 'sphere'?")]
    [InlineData("run absent.toml", "absent.toml")]
    [InlineData("run sphere ackley", "Unexpected argument 'ackley'.")]
    [InlineData("run sphere --ilsands 4", "no option '--ilsands'. Did you mean '--islands'?")]
    [InlineData("run --evals=4 sphere", "no option '--evals'. Did you mean '--evaluations'?")]
    [InlineData("run sphere --seed", "--seed needs a value.")]
    [InlineData("run sphere --dim 2 --dim 3", "--dim is given more than once.")]
    [InlineData("run sphere --dim two", "--dim: 'two' is not a whole number")]
    [InlineData("run sphere --islands -1", "--islands: -1 is outside 1 to 10000.")]
    [InlineData("run sphere --topology rnig", "--topology: Unknown topology 'rnig'. Did you mean 'ring'?")]
    [InlineData("run sphere --set populaton=9", "--set: ", "Did you mean 'population'?")]
    [InlineData("run examples/pressure-vessel.toml --dim 3", "--dim: It applies to problems of the catalogue only")]
    [InlineData("run sphere --time \e[2J", @"--time: '\u001b[2J' is not a duration")]
    [InlineData("eval sphere", "`ema eval` needs --at.")]
    [InlineData("eval sphere --dim 1 --at {\"x\":[1000]}", "--at: x[1] = 1000 is outside")]
    [InlineData("eval sphere --at ", "--at: Not JSON", "It is empty.")]
    [InlineData("run sphere --detach", "--detach: It needs --cluster")]
    [InlineData("runs --store a.db --cluster b", "--store and --cluster exclude each other")]
    [InlineData("runs --store ", "--store: It is empty.")]
    [InlineData("show ../status", "A run's id is")]
    [InlineData("status", "`ema status` needs --cluster")]
    [InlineData("node --port 70000 --http 80", "--port: 70000 is outside 1 to 65535.")]
    [InlineData("list problem", "Did you mean 'problems'?")]
    public async Task A_mistake_gets_one_line_that_names_it(string line, params string[] parts)
    {
        var outcome = await Ema.RunAsync(line.Split(' '));

        outcome.Refused(parts);
        Assert.Single(outcome.Errors.TrimEnd().Split('\n'));
    }

    [Theory]
    [InlineData("", "ema eval ")]
    [InlineData("run --help", "ema run rastrigin ")]
    [InlineData("help eval", "ema eval ")]
    public async Task Help_ends_with_examples(string line, string example)
    {
        var help = (await Ema.RunAsync(line.Split(' ', StringSplitOptions.RemoveEmptyEntries))).Quiet().Output;

        Assert.Contains(example, help.Split("Examples:")[1]);
    }

    [Fact]
    public async Task It_tells_its_version() => Assert.Matches(@"^\d+\.\d+\.\d+", (await Ema.RunAsync("--version")).Quiet().Output);

    [Fact]
    public async Task The_lists_hold_every_problem_and_every_algorithm_with_its_defaults()
    {
        var problems = (await Ema.RunAsync("list", "problems", "--json")).Quiet().Json.AsArray();
        var algorithms = (await Ema.RunAsync("list", "algorithms", "--json")).Quiet().Json.AsArray();
        var text = (await Ema.RunAsync("list", "algorithms")).Quiet().Output;

        Assert.Equal(ProblemCatalogue.All.Select(entry => entry.Name), problems.Select(problem => (string?)problem!["name"]));
        Assert.Equal(AlgorithmRegistry.All.Select(info => info.Name), algorithms.Select(algorithm => (string?)algorithm!["name"]));
        Assert.Matches(@"population +50 +4 to 100000", text);
    }

    [Fact]
    public void The_manual_has_every_run_option()
    {
        var manual = File.ReadAllText(Repository.PathOf("docs/command-line.md"));

        Assert.All(RunOptionTable.All, option => Assert.Contains($"`--{option.Name}{(option.Argument is null ? '`' : ' ')}", manual));
    }
}
