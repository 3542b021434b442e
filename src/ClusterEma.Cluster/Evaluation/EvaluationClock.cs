using System.Diagnostics;

namespace ClusterEma.Cluster.Evaluation;

/// <summary>Times the evaluations that one attempt spreads over a node's threads. Any number of threads may use it at once.</summary>
internal sealed class EvaluationClock
{
    // Longer than compiling an objective or starting a program usually takes.
    private const double LongerThanWarmUp = 0.5;

    // The weight of the latest evaluation in the mean.
    private const double Latest = 0.1;

    private readonly Stopwatch _clock = new();
    private int _ended;
    private int _underWay;
    private double _mean;

    // The time of the calls that have ended, less the moments at which those under way began.
    private double _busy;

    /// <summary>Of one evaluation, here or lent; 0 before the first has ended.</summary>
    public double MeanSeconds => Volatile.Read(ref _mean);

    /// <summary>How long one evaluation takes, or 0 while nothing tells. The first may include the start of a program.</summary>
    public double ExpectedSeconds
    {
        get
        {
            lock (_clock)
            {
                return _ended > 1 ? _mean : Now < LongerThanWarmUp ? 0 : _ended == 1 ? _mean : Now;
            }
        }
    }

    /// <summary>The time that this node's threads have spent in calls, and how many are in one now.</summary>
    public (double Seconds, int UnderWay) Busy
    {
        get
        {
            lock (_clock)
            {
                return (_busy + (_underWay * Now), _underWay);
            }
        }
    }

    private double Now => _clock.Elapsed.TotalSeconds;

    /// <summary>Returns the moment to give to <see cref="End"/>.</summary>
    public double Begin()
    {
        lock (_clock)
        {
            _clock.Start();
            var now = Now;
            (_busy, _underWay) = (_busy - now, _underWay + 1);
            return now;
        }
    }

    /// <summary>An answer from the record costs more seconds than have passed, and waiting for the record costs none.</summary>
    public void End(double begun, double seconds)
    {
        lock (_clock)
        {
            (_busy, _underWay) = (_busy + Math.Min(begun + seconds, Now), _underWay - 1);
        }
    }

    public void Note(double secondsEach)
    {
        lock (_clock)
        {
            _mean = ++_ended == 1 ? secondsEach : _ended == 2 ? Math.Min(_mean, secondsEach) : _mean + (Latest * (secondsEach - _mean));
        }
    }
}
