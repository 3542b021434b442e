using System.Diagnostics;
using System.Text;

namespace ClusterEma.EndToEnd.Tests.Launching;

/// <summary>A process in the background, whose output is collected as it comes. Disposing kills what is left of it.</summary>
internal sealed class RunningProcess : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    private readonly Process _process;
    private readonly Scratch _scratch;
    private readonly StringBuilder _output = new();
    private readonly StringBuilder _errors = new();
    private readonly Task _streams;

    public RunningProcess(ProcessStartInfo start, string input, Scratch scratch)
    {
        (_process, _scratch) = (Process.Start(start)!, scratch);
        _streams = Task.WhenAll(
            CollectAsync(_process.StandardOutput, _output), CollectAsync(_process.StandardError, _errors), FeedAsync(input));
    }

    public int Id => _process.Id;

    public string Output => Snapshot(_output);

    public string Errors => Snapshot(_errors);

    public TimeSpan ProcessorTime => _process.TotalProcessorTime;

    /// <summary>Waits for a condition, and fails if the process ends first.</summary>
    public Task UntilAsync(Func<RunningProcess, bool> condition) => UntilAsync(() => Task.FromResult(condition(this)));

    /// <summary>Waits for a condition, and fails if the process ends first.</summary>
    public async Task UntilAsync(Func<Task<bool>> condition)
    {
        var clock = Stopwatch.StartNew();
        while (_process.HasExited || !await condition())
        {
            Assert.False(_process.HasExited || clock.Elapsed > Patience, $"The condition never held.\n{Output}\n{Errors}");
            await Task.Delay(20);
        }
    }

    /// <summary>Sends a signal by its name, such as INT, TERM, KILL or STOP.</summary>
    public Task SignalAsync(string signal) => SendAsync(signal, $"{Id}");

    /// <summary>Sends a signal to the group that it leads, as a terminal does.</summary>
    public Task SignalGroupAsync(string signal) => SendAsync(signal, $"-- -{Id}");

    /// <summary>Sends a signal to what a wrapper, such as a terminal, has started.</summary>
    public Task SignalChildAsync(string signal) => SendAsync(signal, File.ReadAllText($"/proc/{Id}/task/{Id}/children"));

    /// <summary>Sends SIGKILL, unless the process has ended.</summary>
    public void Kill() => _process.Kill();

    public async Task<Outcome> EndAsync()
    {
        await Task.WhenAll(_process.WaitForExitAsync(), _streams).WaitAsync(Patience);
        return new Outcome(_process.ExitCode, Output, Errors);
    }

    public void Dispose()
    {
        if (!_process.HasExited)
        {
            _process.Kill(entireProcessTree: true);
            _process.WaitForExit();
        }

        _process.Dispose();
        _scratch.Dispose();
    }

    private static async Task SendAsync(string signal, string processes)
    {
        using var kill = Process.Start("sh", ["-c", $"kill -s {signal} {processes}"]);
        await kill.WaitForExitAsync();
        Assert.Equal(0, kill.ExitCode);
    }

    private static string Snapshot(StringBuilder text)
    {
        lock (text)
        {
            return text.ToString();
        }
    }

    private static async Task CollectAsync(StreamReader stream, StringBuilder text)
    {
        var block = new char[4096];
        while (await stream.ReadAsync(block) is > 0 and var count)
        {
            lock (text)
            {
                text.Append(block, 0, count);
            }
        }
    }

    private async Task FeedAsync(string input)
    {
        await using var stream = _process.StandardInput;
        await stream.WriteAsync(input);
    }
}
