using System.Diagnostics;
using System.Runtime.InteropServices;
using ClusterEma.Cli.Output;

namespace ClusterEma.Cli.Exits;

/// <summary>
/// While it lives, Ctrl-C, SIGTERM and SIGHUP cancel a token. A later Ctrl-C or SIGTERM ends the process, in case the work does not stop.
/// The runtime leaves a signal ignored that the process inherited so, which keeps <c>nohup</c> working.
/// </summary>
internal sealed class Interruption : IDisposable
{
    // Wrappers such as `timeout` deliver one request twice: to the process, and to its group.
    private static readonly TimeSpan SameRequest = TimeSpan.FromSeconds(1);

    private static readonly PosixSignal[] Signals = [PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP];

    private readonly CancellationTokenSource _cancellation = new();
    private readonly PosixSignalRegistration[] _registrations;
    private long _firstSignal;

    public Interruption()
    {
        StandardStreams.OutliveTerminal();
        _registrations = Array.ConvertAll(Signals, signal => PosixSignalRegistration.Create(signal, OnSignal));
    }

    public CancellationToken Token => _cancellation.Token;

    // The token's source stays usable, since a signal may be on its way; without a timer it holds nothing to release.
    public void Dispose() => Array.ForEach(_registrations, registration => registration.Dispose());

    private void OnSignal(PosixSignalContext signal)
    {
        var first = Interlocked.CompareExchange(ref _firstSignal, Stopwatch.GetTimestamp(), 0);

        // A closing terminal sends SIGHUP from the shell and again from the kernel, at any distance in time.
        signal.Cancel = first == 0 || signal.Signal == PosixSignal.SIGHUP || Stopwatch.GetElapsedTime(first) < SameRequest;
        _ = _cancellation.CancelAsync();
    }
}
