namespace ClusterEma.Problems.Code;

/// <summary>Finds out, where <see cref="Command.Once"/> does not say, whether one thread's program can answer many points.</summary>
internal sealed class Lifetime(Command command)
{
    // A slow point looks like a program that waits for the end of its input, so one such point proves nothing.
    private const int MostSilences = 2;

    private bool _isOnTrial = command is { IsPortable: true, Once: null };
    private bool? _once = command.Once;
    private int _silences;

    /// <summary>
    /// For the next point. Outside Linux a program's first point has its own process, which shows how long it takes, and that it prints
    /// one object and nothing after it.
    /// </summary>
    public bool? Once => _isOnTrial ? true : _once;

    /// <summary>See <see cref="PortableChild.Patience"/>.</summary>
    public TimeSpan Patience { get; private set; }

    public void StartEachTime() => _once ??= true;

    /// <summary>Takes note of an exchange that ended with an answer.</summary>
    public void Learn(Transcript transcript, bool waitedForEnd, TimeSpan took)
    {
        _silences = waitedForEnd ? _silences + 1 : 0;
        if (_isOnTrial || waitedForEnd)
        {
            Patience = TimeSpan.FromSeconds(0.5) + ((_isOnTrial ? 2 : 1) * took);
        }

        // A bare number cannot be told from a stray one while the process lives on.
        var hasBareReplies = command.IsPortable && transcript.LastLine is not [(byte)'{', ..];
        if (_silences >= (command.IsPortable ? MostSilences : 1) || (_isOnTrial && hasBareReplies && IsNumber(transcript.LastLine)))
        {
            StartEachTime();
        }

        _isOnTrial &= hasBareReplies && _once is null;
    }

    /// <summary>Whether the point went to a process that was ending after its last reply, which only Linux sees in time.</summary>
    public bool HadEndedBefore(Transcript transcript)
    {
        var hadEnded = command.IsPortable && transcript is { IsFirst: false, ExitCode: 0, Reply.IsEmpty: true };
        _once = hadEnded ? _once ?? true : _once;
        return hadEnded;
    }

    private static bool IsNumber(ReadOnlySpan<byte> reply) => reply.ContainsAnyInRange((byte)'0', (byte)'9');
}
