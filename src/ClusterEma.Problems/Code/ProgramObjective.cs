using System.Buffers;
using System.ComponentModel;
using System.Text;
using System.Text.Json;
using ClusterEma.Input;
using ClusterEma.Model;

namespace ClusterEma.Problems.Code;

/// <summary>One thread's program, started when it is needed and again after a failure. Any thread may dispose it at any time.</summary>
internal sealed class ProgramObjective(Command command, LineFormat format) : IObjective, IDisposable
{
    private const int QuotedBytes = 500;
    private const int Interrupted = 130;

    private readonly Lock _state = new();
    private readonly ArrayBufferWriter<byte> _request = new();
    private readonly Utf8JsonWriter _json = new(Stream.Null, LineFormat.Writing);
    private readonly Transcript _transcript = new();
    private Warden? _warden;
    private Child? _child;
    private bool? _once = command.Once;
    private bool _isBusy;
    private bool _isDisposed;

    /// <summary>Whether to work as on systems other than Linux.</summary>
    public bool IsPortable { get; init; } = !OperatingSystem.IsLinux();

    public void Evaluate(ReadOnlySpan<double> values, Span<double> outputs)
    {
        format.Write(_json, _request, values);
        var fault = Ask(outputs);

        // A terminal's Ctrl-C can reach a process in the instant before it has its own session.
        fault = _transcript.ExitCode == Interrupted ? Ask(outputs) : fault;
        if (fault is not null)
        {
            throw Failure(fault);
        }
    }

    public void Dispose()
    {
        lock (_state)
        {
            _isDisposed = true;
            if (_isBusy)
            {
                _child?.Kill();
                return;
            }

            _child?.Dismiss();
            Release();
        }
    }

    private static string Quote(ReadOnlySpan<byte> bytes) =>
        Encoding.UTF8.GetString(bytes[..Math.Min(bytes.Length, QuotedBytes)]).TrimEnd() + (bytes.Length > QuotedBytes ? "…" : "");

    private static string Entry(string label, string text) =>
        $"  {label,-14}{(text.Length == 0 ? "(nothing)" : text.ReplaceLineEndings($"\n{"",16}"))}";

    private string? Ask(Span<double> outputs)
    {
        _transcript.Clear();
        var (child, isSound) = (Acquire(), false);
        try
        {
            child.Exchange(_request.WrittenMemory, _transcript, command.Timeout, _once);
            var fault = Fault(outputs);
            _once = fault is null && child.WaitedForEnd ? true : _once;
            isSound = fault is null && _transcript.ExitCode is null;
            return fault;
        }
        finally
        {
            lock (_state)
            {
                _isBusy = false;
                if (!isSound || _isDisposed)
                {
                    Release();
                }
            }
        }
    }

    private Child Acquire()
    {
        lock (_state)
        {
            ObjectDisposedException.ThrowIf(_isDisposed, this);
            try
            {
                _child ??= IsPortable ? new OneShotChild(command) : new LinuxChild(command, _warden ??= new Warden());
            }
            catch (Win32Exception error)
            {
                throw Failure($"could not be started: {(Directory.Exists(command.Folder) ? error.Message : "its folder is not there")}");
            }

            _isBusy = true;
            return _child;
        }
    }

    private void Release()
    {
        _child?.Dispose();
        _child = null;
        if (_isDisposed)
        {
            _warden?.Dispose();
            _warden = null;
        }
    }

    private string? Fault(Span<double> outputs) => _transcript switch
    {
        { IsFlooded: true } => $"printed more than {Transcript.MostReplyBytes:N0} bytes for one point",
        { TimedOut: true } => $"had not finished within the timeout of {Quantities.Text(command.Timeout.TotalSeconds)}s",
        { ExitCode: not (null or 0) and var code } => $"ended with exit code {code}",
        { HasSeveralLines: true } => "printed several lines for one point; logs belong on standard error",
        { Reply.IsEmpty: true } => "ended without a reply",
        _ when format.Read(_transcript.Reply, outputs) is { } flaw => $"gave a reply that {flaw}",
        _ => outputs.ToArray().All(double.IsFinite) ? null : "replied null, NaN or an infinity",
    };

    private ProgramException Failure(string fault) => new($"The program {fault.TrimEnd('.')}.", string.Join(
        '\n',
        Entry("Command", command.ToString()),
        Entry("Folder", command.Folder),
        Entry("Input", Quote(_request.WrittenSpan)),
        Entry("Exit code", _transcript.ExitCode is { } code ? $"{code}" : "none"),
        Entry("Error output", _transcript.Errors),
        Entry("Reply", Quote(_transcript.Reply)),
        Entry("Expected", format.Expected)));
}
