using System.Diagnostics;
using System.IO.Pipes;

namespace ClusterEma.Problems.Code;

/// <summary>
/// A long-lived process in a session of its own, out of reach of the terminal's Ctrl-C. A reply counts only when the program has ended
/// or has gone back to reading, since only then is all that it prints about the point known. To see it read, it is sent one space, which
/// becomes the start of its next line.
/// </summary>
internal sealed class LinuxChild : Child
{
    private const int TickMilliseconds = 50;
    private const int QuickLooks = 200;
    private static readonly TimeSpan Silence = TimeSpan.FromMilliseconds(500);

    // A quick program answers sooner than a sleeping thread wakes.
    private static readonly TimeSpan Eagerness = TimeSpan.FromMicroseconds(60);

    private readonly byte[] _block = new byte[1 << 16];
    private int _input;
    private int _output;
    private int _errors;
    private bool _pollSeesReading = true;

    public LinuxChild(string[] words, string folder, Warden warden)
        : base(words, folder, warden)
    {
        (_input, _output) = (Open(Process.StandardInput.BaseStream), Open(Process.StandardOutput.BaseStream));
        _errors = Open(Process.StandardError.BaseStream);
        Libc.ShrinkToOnePage(_input);
    }

    private enum Stage
    {
        Sending,
        Sent,
        Probed,
        Reading,
        Closed,
    }

    private bool IsMute => _output < 0 && _errors < 0;

    public override void Exchange(ReadOnlyMemory<byte> request, Transcript transcript, TimeSpan timeout, bool? once)
    {
        var (start, stage, looks) = (Stopwatch.GetTimestamp(), Stage.Sending, 0);
        var (rest, since) = (request, start);
        while (!transcript.IsFlooded && !(stage == Stage.Reading && transcript.HasLine)
            && (transcript.IsFirst || !transcript.HasSeveralLines))
        {
            var isSilent = once is null && Stopwatch.GetElapsedTime(since) > Silence;
            if (stage == Stage.Sending && (rest.IsEmpty || (rest = rest[Libc.Write(_input, rest.Span)..]).IsEmpty))
            {
                stage = Stage.Sent;
            }

            if ((stage == Stage.Sent && once == true) || (stage == Stage.Reading && isSilent))
            {
                (WaitedForEnd, stage) = (stage == Stage.Reading, Close());
            }
            else if (stage == Stage.Sent && (isSilent || transcript.HasLine) && HasTakenPoint(transcript) && Libc.Write(_input, " "u8) == 1)
            {
                stage = Stage.Probed;
            }

            var watchesInput = stage == Stage.Sending || (stage == Stage.Probed && _pollSeesReading);
            var looksForReading = stage == Stage.Probed ? !_pollSeesReading : stage == Stage.Sent && transcript.HasLine;
            var wait = !looksForReading ? TickMilliseconds : looks++ < QuickLooks ? 0 : 1;
            if (Stopwatch.GetElapsedTime(start) < Eagerness)
            {
                Thread.Yield();
                wait = 0;
            }

            var input = Listen(transcript, watchesInput, wait);
            if (stage == Stage.Probed && Libc.IsEmpty(_input))
            {
                // Whatever it wrote before it read is in the pipe by now.
                (stage, since) = (Stage.Reading, Stopwatch.GetTimestamp());
                Drain(ref _output, transcript.AddOutput);
            }
            else if ((input & Libc.Broken) != 0)
            {
                stage = Close();
            }
            else if (stage == Stage.Probed && (input & Libc.Writable) != 0)
            {
                // Some sandboxes call a pipe writable while it has any room.
                _pollSeesReading = false;
            }

            var elapsed = Stopwatch.GetElapsedTime(start);
            if (IsMute ? Process.WaitForExit(TickMilliseconds) : elapsed.TotalMilliseconds >= TickMilliseconds && Process.HasExited)
            {
                transcript.ExitCode = Process.ExitCode;
                Drain(ref _output, transcript.AddOutput);
                Drain(ref _errors, transcript.AddErrors);
                return;
            }

            if (elapsed > timeout)
            {
                transcript.TimedOut = true;
                return;
            }
        }
    }

    private static int Open(Stream stream)
    {
        var pipe = (int)((PipeStream)stream).SafePipeHandle.DangerousGetHandle();
        Libc.NeverBlock(pipe);
        return pipe;
    }

    // A greeting comes before the point is read, and a space sent that early would be read with the point and prove nothing.
    private bool HasTakenPoint(Transcript transcript) => !transcript.IsFirst || Libc.IsEmpty(_input);

    private Stage Close()
    {
        _input = -1;
        CloseInput();
        return Stage.Closed;
    }

    // Collects what the program writes, and returns what happened to its input.
    private short Listen(Transcript transcript, bool watchesInput, int milliseconds)
    {
        Span<Libc.Watch> watches =
            [new(_input, watchesInput ? Libc.Writable : default), new(_output, Libc.Readable), new(_errors, Libc.Readable)];
        Libc.Poll(watches, IsMute ? 0 : milliseconds);
        if (watches[1].Happened != 0)
        {
            Drain(ref _output, transcript.AddOutput);
        }

        if (watches[2].Happened != 0)
        {
            Drain(ref _errors, transcript.AddErrors);
        }

        return watches[0].Happened;
    }

    // The count of reads is bounded, so that a flood cannot outrun the timeout.
    private void Drain(ref int pipe, Action<ReadOnlySpan<byte>> add)
    {
        var count = _block.Length;
        for (var total = 0; pipe >= 0 && count == _block.Length && total <= Transcript.MostReplyBytes; total += count)
        {
            count = Libc.Read(pipe, _block);
            add(_block.AsSpan(0, Math.Max(0, count)));
            pipe = count == 0 ? -1 : pipe;
        }
    }
}
