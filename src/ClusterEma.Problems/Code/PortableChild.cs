using System.Diagnostics;

namespace ClusterEma.Problems.Code;

/// <summary>
/// A process on systems that cannot see a program go back to reading. A JSON object is taken as the reply at once, since a log line
/// does not look like one. After any other line the input is closed, and all that the program prints until it ends is judged.
/// </summary>
internal sealed class PortableChild : Child
{
    private const int TickMilliseconds = 20;

    // After the program's end, how long its pipes may stay open and silent. A process that it has started may hold them.
    private static readonly TimeSpan Linger = TimeSpan.FromSeconds(1);

    private readonly object _gate = new();
    private Transcript? _transcript;
    private int _openPipes = 2;
    private long _lastHeard;
    private bool _hasStrayOutput;
    private bool _isListening;

    public PortableChild(string[] words, string folder, Warden? warden)
        : base(words, folder, warden)
    {
    }

    /// <summary>How long the first reply may take before the input is closed, where <c>once</c> is not stated.</summary>
    public TimeSpan Patience { get; init; }

    public override bool HasStirred => Volatile.Read(ref _hasStrayOutput) || Process.HasExited;

    public override void Exchange(ReadOnlyMemory<byte> request, Transcript transcript, TimeSpan timeout, bool? once)
    {
        var (start, isClosed) = (Stopwatch.GetTimestamp(), false);
        lock (_gate)
        {
            _transcript = transcript;
            Listen();
            var sending = Send(request.ToArray());
            while (!transcript.IsFlooded && (isClosed || once == true || !HasReply(transcript, once)) && !HasEnded(transcript))
            {
                var elapsed = Stopwatch.GetElapsedTime(start);
                if (elapsed > timeout)
                {
                    transcript.TimedOut = true;
                    break;
                }

                var isSilent = once is null && transcript.IsFirst && elapsed > Patience;
                if (!isClosed && (once == true || isSilent || (once is null && !transcript.IsFirst && transcript.HasLine)))
                {
                    (isClosed, WaitedForEnd) = (true, isSilent);
                    sending.ContinueWith(_ => CloseInput(), TaskScheduler.Default);
                }

                Monitor.Wait(_gate, _openPipes == 0 ? 1 : TickMilliseconds);
            }

            _transcript = null;
        }
    }

    private static bool HasReply(Transcript transcript, bool? once) =>
        transcript.EndsWithLine && (transcript.LastLine[0] == '{'
            || (once == false && (!transcript.IsFirst || LineFormat.IsBareReply(transcript.LastLine))));

    private bool HasEnded(Transcript transcript)
    {
        if (!Process.HasExited)
        {
            _lastHeard = Stopwatch.GetTimestamp();
            return false;
        }

        transcript.ExitCode = _openPipes == 0 || Stopwatch.GetElapsedTime(_lastHeard) > Linger ? Process.ExitCode : null;
        return transcript.ExitCode is not null;
    }

    // A program that never reads must not block the thread that watches its timeout.
    private Task Send(byte[] request) => Task.Run(async () =>
    {
        try
        {
            await Process.StandardInput.BaseStream.WriteAsync(request).ConfigureAwait(false);
            await Process.StandardInput.BaseStream.FlushAsync().ConfigureAwait(false);
        }
        catch (Exception error) when (error is IOException or InvalidOperationException)
        {
            // It has ended without reading, and its exit code says more than this does.
        }
    });

    private void Listen()
    {
        if (!_isListening)
        {
            (_isListening, _lastHeard) = (true, Stopwatch.GetTimestamp());
            var (output, errors) = (Process.StandardOutput.BaseStream, Process.StandardError.BaseStream);
            new Thread(() => Collect(output, isOutput: true)) { IsBackground = true, Name = "Program output" }.Start();
            new Thread(() => Collect(errors, isOutput: false)) { IsBackground = true, Name = "Program errors" }.Start();
        }
    }

    private void Collect(Stream stream, bool isOutput)
    {
        var block = new byte[1 << 14];
        for (var isOpen = true; isOpen;)
        {
            var bytes = block.AsSpan(0, Read(stream, block));
            lock (_gate)
            {
                isOpen = !bytes.IsEmpty;
                _openPipes -= isOpen ? 0 : 1;
                _hasStrayOutput |= isOutput && _transcript is null && bytes.ContainsAnyExcept(Transcript.Blank);
                if (isOutput)
                {
                    _transcript?.AddOutput(bytes);
                }
                else
                {
                    _transcript?.AddErrors(bytes);
                }

                Monitor.Pulse(_gate);
            }
        }
    }

    private static int Read(Stream stream, byte[] block)
    {
        try
        {
            return stream.Read(block);
        }
        catch (Exception error) when (error is IOException or ObjectDisposedException or OperationCanceledException)
        {
            return 0;
        }
    }
}
