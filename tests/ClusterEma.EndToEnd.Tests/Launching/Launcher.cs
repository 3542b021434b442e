using System.Collections.Immutable;
using System.Diagnostics;
using System.Text;

namespace ClusterEma.EndToEnd.Tests.Launching;

/// <summary>Starts real <c>ema</c> processes, by default in the root of the checkout.</summary>
internal sealed record Launcher
{
    public static Launcher Ema { get; } = new();

    /// <summary>The folder of <c>ema.dll</c>. CI names the packed tool's, which is precompiled and starts in half the time.</summary>
    public static string Binaries { get; } =
        Environment.GetEnvironmentVariable("EMA_TEST_BINARIES") is { Length: > 0 } packed ? packed : AppContext.BaseDirectory;

    public string Folder { get; init; } = Repository.Root;

    /// <summary>All that the process reads on standard input.</summary>
    public string Input { get; init; } = "";

    /// <summary>A command line that is given the command line of <c>ema</c> as further arguments, and runs it.</summary>
    public IReadOnlyList<string> Wrapper { get; init; } = [];

    private ImmutableDictionary<string, string> Variables { get; init; } = ImmutableDictionary<string, string>.Empty;

    public Launcher With(string variable, string value) => this with { Variables = Variables.SetItem(variable, value) };

    /// <summary>Gives it a terminal, through util-linux's <c>script</c>. Both of its streams then arrive as standard output.</summary>
    public Launcher OnTerminal() => With("TERM", "xterm").With("SHELL", "bash") with
    {
        Wrapper = ["bash", "-c", "exec script -qec \"stty rows 24 cols 100; exec ${*@Q}\" /dev/null", "bash"],
    };

    public async Task<Outcome> RunAsync(params string[] arguments)
    {
        using var process = Start(arguments);
        return await process.EndAsync();
    }

    public RunningProcess Start(params string[] arguments)
    {
        // A test runner started in the background ignores SIGINT, perhaps SIGHUP too, and its children would inherit that.
        string[] signals = OperatingSystem.IsLinux() ? ["env", "--default-signal=INT,HUP"] : [];
        var dotnet = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";
        string[] line = [.. signals, .. Wrapper, dotnet, Path.Combine(Binaries, "ema.dll"), .. arguments];
        var start = new ProcessStartInfo(line[0], line[1..])
        {
            WorkingDirectory = Folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardOutputEncoding = Encoding.UTF8,
            StandardErrorEncoding = Encoding.UTF8,
        };
        foreach (var inherited in start.Environment.Keys.Where(name => name.StartsWith("EMA_", StringComparison.Ordinal)).ToList())
        {
            start.Environment.Remove(inherited);
        }

        // No test touches the user's store. Processes that are to share one name it.
        var scratch = new Scratch();
        start.Environment["EMA_STORE"] = scratch.PathOf("runs.db");
        start.Environment["XDG_DATA_HOME"] = scratch.PathOf("data");
        foreach (var (variable, value) in Variables)
        {
            start.Environment[variable] = value;
        }

        return new RunningProcess(start, Input, scratch);
    }
}
