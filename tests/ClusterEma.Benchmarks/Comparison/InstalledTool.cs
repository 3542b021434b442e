using System.Diagnostics;

namespace ClusterEma.Benchmarks.Comparison;

/// <summary>The <c>ema</c> on the path, as real processes that keep their runs in a folder of their own.</summary>
internal sealed class InstalledTool : IDisposable
{
    private readonly List<Process> _started = [];

    public string Folder { get; } = Directory.CreateTempSubdirectory("ema-benchmark-").FullName;

    /// <summary>Starts a program, which is ended with this object at the latest.</summary>
    public Process Start(string program, params IEnumerable<string> arguments)
    {
        var start = new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true };
        start.Environment["EMA_STORE"] = Path.Combine(Folder, "runs.db");
        start.Environment.Remove("EMA_CLUSTER");
        _started.Add(Process.Start(start)!);
        return _started[^1];
    }

    /// <summary>Runs a program to its end, and gives its output and its wall time.</summary>
    public async Task<(string Output, double Seconds)> RunAsync(string program, params IEnumerable<string> arguments)
    {
        var clock = Stopwatch.StartNew();
        var process = Start(program, arguments);
        var (output, errors) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        await process.WaitForExitAsync();
        var seconds = clock.Elapsed.TotalSeconds;
        return process.ExitCode == 0
            ? (await output, seconds)
            : throw new InvalidOperationException($"{program}: {await output}{await errors}");
    }

    public void Dispose()
    {
        foreach (var process in _started)
        {
            process.Kill();
            process.WaitForExit();
            process.Dispose();
        }

        Directory.Delete(Folder, recursive: true);
    }
}
