using System.Diagnostics;
using System.Runtime.InteropServices;

namespace ClusterEma.Cli.Exits;

/// <summary>While it lives, Ctrl-C and SIGTERM cancel a token. A later signal ends the process, in case the work does not stop.</summary>
internal sealed class Interruption : IDisposable
{
    // Wrappers such as `timeout` deliver one request twice: to the process, and to its group.
    private static readonly TimeSpan SameRequest = TimeSpan.FromSeconds(1);

    private readonly CancellationTokenSource _cancellation = new();
    private readonly PosixSignalRegistration[] _registrations;
    private long _firstSignal;

    public Interruption() => _registrations =
        [PosixSignalRegistration.Create(PosixSignal.SIGINT, OnSignal), PosixSignalRegistration.Create(PosixSignal.SIGTERM, OnSignal)];

    public CancellationToken Token => _cancellation.Token;

    // The token's source stays usable, since a signal may be on its way; without a timer it holds nothing to release.
    public void Dispose() => Array.ForEach(_registrations, registration => registration.Dispose());

    private void OnSignal(PosixSignalContext signal)
    {
        var first = Interlocked.CompareExchange(ref _firstSignal, Stopwatch.GetTimestamp(), 0);
        signal.Cancel = first == 0 || Stopwatch.GetElapsedTime(first) < SameRequest;
        _ = _cancellation.CancelAsync();
    }
}
