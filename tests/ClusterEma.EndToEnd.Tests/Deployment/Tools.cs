namespace ClusterEma.EndToEnd.Tests.Deployment;

/// <summary>The machine's programs that stand in for a container engine.</summary>
internal static class Tools
{
    public static void Require(string program, string package) =>
        Repository.Require(Processes.Find(program) is not null, $"needs {program}, from Debian's package {package}");

    public static RunningProcess Start(params string[] line) => new(
        new(line[0], line[1..]) { RedirectStandardInput = true, RedirectStandardOutput = true, RedirectStandardError = true },
        "",
        new Scratch());

    public static async Task<Outcome> TryAsync(params string[] line)
    {
        using var process = Start(line);
        return await process.EndAsync();
    }

    public static async Task<string> RunAsync(params string[] line)
    {
        var outcome = await TryAsync(line);
        Assert.True(outcome.ExitCode == 0, $"{string.Join(' ', line)} ended with {outcome}");
        return outcome.Output;
    }
}
