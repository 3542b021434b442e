using System.Buffers;
using System.ComponentModel;
using System.Diagnostics;
using System.Text;
using ClusterEma.Input;
using ClusterEma.Model;
using ClusterEma.Problems.Formulas;

namespace ClusterEma.Problems.Code;

/// <summary>One thread's program, started when it is needed and again after a failure. Any thread may dispose it at any time.</summary>
internal sealed class ProgramObjective(Command command, LineFormat format) : IOutputSource
{
    private const int QuotedBytes = 500;
    private const int Interrupted = 130;

    private readonly Lock _state = new();
    private readonly ArrayBufferWriter<byte> _request = new();
    private readonly double[][] _outputs = new double[command.Outputs.Length][];
    private readonly Lifetime _lifetime = new(command);
    private readonly Transcript _transcript = Array.Exists(command.Readings, reading => reading.File is null)
        ? new(Reading.MostBytes, needsAllOutput: true)
        : new(Transcript.MostReplyBytes, needsAllOutput: command.Readings.Length == 0);

    private Warden? _warden;
    private Child? _child;
    private string[] _words = [];
    private byte[]? _input;

    // The working folder of the running process, or of the last one.
    private string? _folder;
    private bool _isBusy;
    private bool _isDisposed;

    public double[][] Evaluate(ReadOnlySpan<double> values)
    {
        format.Write(_request, values);
        var failure = Ask(values);

        // A terminal's Ctrl-C can reach a process in the instant before it has its own session.
        if (_transcript.ExitCode == Interrupted || _lifetime.HadEndedBefore(_transcript))
        {
            failure = Ask(values);
        }

        return failure is null ? _outputs : throw failure;
    }

    public string? TakeFolder()
    {
        lock (_state)
        {
            if (_child is not null || _folder is not { } folder)
            {
                return null;
            }

            // The warden goes on guarding its name, until the taker has removed or renamed it.
            _folder = null;
            try
            {
                File.WriteAllBytes(Path.Combine(folder, "ema-point.json"), _request.WrittenSpan);
                File.WriteAllBytes(Path.Combine(folder, "ema-stdout.txt"), _transcript.Output);
                File.WriteAllText(Path.Combine(folder, "ema-stderr.txt"), _transcript.Errors);
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                // The program's own files are worth keeping without these.
            }

            return folder;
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
                WorkFolder.Remove(_folder);
                return;
            }

            _child?.Dismiss();
            Release();
        }
    }

    private static string Quote(ReadOnlySpan<byte> bytes) =>
        Encoding.UTF8.GetString(bytes[..Math.Min(bytes.Length, QuotedBytes)]).TrimEnd() + (bytes.Length > QuotedBytes ? "…" : "");

    private static string QuoteEnd(ReadOnlySpan<byte> bytes) =>
        bytes.Length > QuotedBytes ? $"…{Quote(bytes[^QuotedBytes..])}" : Quote(bytes);

    private static string Entry(string label, string text) =>
        $"  {label,-14}{(text.Length == 0 ? "(nothing)" : text.ReplaceLineEndings($"\n{"",16}"))}";

    private ProgramException? Ask(ReadOnlySpan<double> values)
    {
        var (child, livesOn, start) = (Acquire(values), false, Stopwatch.GetTimestamp());
        try
        {
            child.Exchange(_input ?? _request.WrittenMemory, _transcript, command.Timeout, _lifetime.Once);
            if (_transcript.ExitCode is not null && command.Readings.Length > 0)
            {
                // What the program has left running must not write to a file that is being read.
                child.Kill();
            }

            var fault = ProcessFault() ?? (command.Readings.Length > 0 ? ReadOutputs() : ReadReply());
            if (fault is { IsAnswer: false } && MayHaveOnlyGreeted())
            {
                return AskAfterGreeting(child, Failure(fault));
            }

            if (fault is null or { IsAnswer: true })
            {
                _lifetime.Learn(_transcript, child.WaitedForEnd, Stopwatch.GetElapsedTime(start));
                livesOn = _transcript.ExitCode is null;
            }

            return fault is null ? null : Failure(fault);
        }
        finally
        {
            lock (_state)
            {
                _isBusy = false;
                if (!livesOn || _isDisposed)
                {
                    Release();
                }
            }
        }
    }

    private bool MayHaveOnlyGreeted() =>
        _lifetime.Once is null && _transcript is { IsFirst: true, ExitCode: null, TimedOut: false, IsFlooded: false }
        && _transcript.LastLine is not [(byte)'{', ..] && !LineFormat.IsBareReply(_transcript.LastLine);

    // A program that greets and then reads to the end of its input seems to have replied. Any other keeps the failure that it has.
    private ProgramException? AskAfterGreeting(Child child, ProgramException failure)
    {
        child.Exchange(default, _transcript, command.Timeout, once: true);
        var fault = ProcessFault() ?? ReadReply();
        if (fault is { IsAnswer: false })
        {
            return failure;
        }

        _lifetime.StartEachTime();
        return fault is null ? null : Failure(fault);
    }

    private Child Acquire(ReadOnlySpan<double> values)
    {
        lock (_state)
        {
            ObjectDisposedException.ThrowIf(_isDisposed, this);
            if (_child is { HasStirred: true })
            {
                _lifetime.StartEachTime();
                Release();
            }

            _transcript.Begin(isFirst: _child is null);
            try
            {
                _child ??= Start(values);
            }
            catch (Win32Exception error)
            {
                var cause = Directory.Exists(_folder ?? command.Folder)
                    ? error.Message
                    : "its folder is not there; see 'files' in [command]";
                throw Failure(new($"could not be started: {cause}"));
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                throw Failure(new($"could not be given a working folder in {Path.GetTempPath()}: {error.Message}"));
            }

            _isBusy = true;
            return _child;
        }
    }

    private Child Start(ReadOnlySpan<double> values)
    {
        _words = command.Words(values);
        _warden ??= Launch.SessionStarter(command.IsPortable) is { } starter ? new Warden(starter) : null;
        if (command.Files is { } files)
        {
            WorkFolder.Remove(_folder);
            _folder = null;
            var own = _folder = WorkFolder.Create();
            _warden?.GuardFolder(own);
            Array.ForEach(files, file => WorkFolder.Write(own, file));
            foreach (var template in command.Templates)
            {
                WorkFolder.Write(own, template.Fill(values));
            }

            _input = command.Input is { } name ? File.ReadAllBytes(Path.Combine(own, name)) : null;
        }

        var folder = _folder ?? command.Folder;
        return command.IsPortable
            ? new PortableChild(_words, folder, _warden) { Patience = _lifetime.Patience }
            : new LinuxChild(_words, folder, _warden!);
    }

    private void Release()
    {
        _child?.Dispose();
        _child = null;
        if (_isDisposed)
        {
            WorkFolder.Remove(_folder);
            _warden?.GuardFolder(_folder);
            _warden?.Dispose();
            (_warden, _folder) = (null, null);
        }
    }

    private Fault? ProcessFault() => _transcript switch
    {
        { IsFlooded: true } => new($"printed more than {_transcript.MostBytes:N0} bytes for one point"),
        { TimedOut: true } => new($"had not finished within the timeout of {Quantities.Text(command.Timeout.TotalSeconds)}s"),
        { ExitCode: not (null or 0) and var code } => new($"ended with exit code {code}"),
        _ => null,
    };

    private Fault? ReadReply() => _transcript switch
    {
        { HasSeveralLines: true } when !(_transcript.IsFirst && format.IsGreetingAndReply(_transcript.Reply)) =>
            new("printed several lines for one point; logs belong on standard error"
                + (_transcript.IsFirst ? ". Lines before a first reply that is a JSON object are skipped, and [command.read] "
                    + "finds a number within any text" : "")),
        { Reply.IsEmpty: true } => new("ended without a reply"),
        _ when format.Read(_transcript.LastLine, _outputs) is { } flaw => new($"gave a reply that {flaw}"),
        _ => Array.TrueForAll(_outputs, numbers => Array.TrueForAll(numbers, double.IsFinite))
            ? null
            : new("replied null, NaN or an infinity", IsAnswer: true),
    };

    // A program that has answered NaN for one output may well leave out the others.
    private Fault? ReadOutputs()
    {
        Fault? fault = null;
        var texts = new Dictionary<string, string>();
        foreach (var (i, reading) in command.Readings.Index())
        {
            var name = command.Outputs[i].Name;
            try
            {
                if (!texts.TryGetValue(reading.File ?? "", out var text))
                {
                    texts[reading.File ?? ""] = text = reading.Load(_folder, _transcript.Output);
                }

                _outputs[i] = reading.Find(text);
                if (!Array.TrueForAll(_outputs[i], double.IsFinite))
                {
                    return new($"gave NaN, an infinity or an overflow for '{name}' in {reading.Source}", IsAnswer: true);
                }
            }
            catch (InputException error)
            {
                fault ??= new($"gave no number for '{name}' in {reading.Source}: {error.Message}");
            }
        }

        return fault;
    }

    private ProgramException Failure(Fault fault)
    {
        var replies = command.Readings.Length == 0;
        string?[] entries =
        [
            Entry("Command", Command.Line(_words)),
            command.Files is null ? Entry("Folder", command.Folder) : Entry("Files", "copied when a run begins; a change needs a new run"),
            Entry("Input", Quote(_request.WrittenSpan)),
            Entry("Exit code", _transcript.ExitCode is { } code ? $"{code}" : "none"),
            Entry("Error output", _transcript.Errors),
            replies ? Entry("Reply", Quote(_transcript.Reply)) : Entry("Output", QuoteEnd(_transcript.Reply)),
            replies ? Entry("Expected", format.Expected) : null,
        ];
        var (message, details) = ($"The program {fault.Text.TrimEnd('.')}.", string.Join('\n', entries.OfType<string>()));

        // The exit codes after SIGHUP, SIGINT, SIGKILL and SIGTERM.
        var wasKilled = _transcript is { TimedOut: false, IsFlooded: false, ExitCode: 129 or Interrupted or 137 or 143 };
        return fault.IsAnswer ? new NoValueException(message, details) : new ProgramException(message, details) { WasKilled = wasKilled };
    }

    /// <summary>What the program did wrong. <paramref name="IsAnswer"/> is set where it only said that the point has no value.</summary>
    private sealed record Fault(string Text, bool IsAnswer = false);
}
