using ClusterEma.Studies.Statistics;

namespace ClusterEma.Benchmarks.Comparison;

/// <summary>Small runs of the installed tool from start to exit, in turns with a .NET program that does nothing.</summary>
internal static class StartUp
{
    private const int Turns = 15;

    public static async Task PrintAsync()
    {
        using var tool = new InstalledTool();
        var vessel = Path.Combine(AppContext.BaseDirectory, "pressure-vessel.toml");
        (string Name, string Program, string[] Arguments)[] commands =
        [
            ("An empty program", await BuildEmptyProgramAsync(tool), []),
            ("`ema run sphere --evaluations 10000`", "ema", ["run", "sphere", "--evaluations", "10000", "--seed", "1"]),
            ("`ema run examples/pressure-vessel.toml`", "ema", ["run", vessel, "--seed", "1"]),
        ];
        var times = Array.ConvertAll(commands, _ => new List<double>());
        for (var turn = 0; turn <= Turns; turn++)
        {
            foreach (var (i, command) in commands.Index())
            {
                times[i].Add((await tool.RunAsync(command.Program, command.Arguments)).Seconds);
            }
        }

        // The first turn creates the store.
        var medians = Array.ConvertAll(times, seconds => 1e3 * Sample.Median(seconds.Skip(1)));
        Markdown.Header("From start to exit", "Command", "Milliseconds", "Ratio");
        foreach (var (i, command) in commands.Index())
        {
            Markdown.Row(command.Name, medians[i], medians[i] / medians[0]);
        }
    }

    private static async Task<string> BuildEmptyProgramAsync(InstalledTool tool)
    {
        var source = Path.Combine(tool.Folder, "empty.cs");
        await File.WriteAllTextAsync(source, "#:property PublishAot=false\nreturn;\n");
        var output = Path.Combine(tool.Folder, "empty");
        await tool.RunAsync("dotnet", "build", source, "--configuration", "Release", "--output", output, "-p:UseSharedCompilation=false");
        return Path.Combine(output, "empty");
    }
}
