using System.Diagnostics;
using Akka.Actor;
using Akka.Remote;
using ClusterEma.Cluster.Evaluation;
using ClusterEma.Cluster.Protocol;

namespace ClusterEma.Cluster.Islands;

/// <summary>Routes one host's messages to its <see cref="Lender"/> and its <see cref="Borrowing"/>, and reports how busy it is.</summary>
internal sealed class LendingActor : UntypedActor, IWithTimers
{
    private static readonly TimeSpan ReviewEvery = TimeSpan.FromMilliseconds(40);
    private static readonly TimeSpan AskEvery = TimeSpan.FromMilliseconds(250);

    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private readonly HostContext _shared;
    private readonly Lender _lender;
    private readonly Borrowing _borrowing;
    private TimeSpan _nextRollCall;
    private TimeSpan _nextAsk;
    private TimeSpan _nextReport;
    private (double Seconds, int UnderWay) _reported;

    public LendingActor(HostContext shared)
    {
        var (self, (attempt, _, post, evaluators, threads, _)) = (Self, shared);
        _shared = shared;
        _lender = new Lender(attempt, Context.Parent, evaluators, threads, post);
        _borrowing = new Borrowing(
            attempt,
            Context.Parent,
            evaluators,
            threads,
            post,
            worked => self.Tell(worked, ActorRefs.NoSender),
            () => self.Tell(Signal.ThreadFree, ActorRefs.NoSender));
    }

    private enum Signal
    {
        Review,
        ThreadFree,
    }

    public ITimerScheduler Timers { get; set; } = null!;

    protected override void PreStart() => Context.System.EventStream.Subscribe(Self, typeof(DisassociatedEvent));

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case SpreadBatch batch:
                _lender.Add(batch);
                break;
            case Borrowers borrowers:
                _lender.Take(borrowers);
                break;
            case LoanReturned returned:
                _lender.Take(returned);
                break;
            case BorrowerAlive alive:
                _lender.Take(alive);
                break;
            case DisassociatedEvent broken:
                _lender.Lose(broken.RemoteAddress);
                break;
            case Signal.Review:
                Review();
                break;
            case Loan loan:
                _borrowing.Take(loan);
                break;
            case Worked worked:
                _borrowing.Take(worked);
                break;
            case LoansOpen open:
                _borrowing.Take(open);
                break;
            case Signal.ThreadFree:
                _borrowing.TellThreadFree();
                break;
        }

        _lender.Lend();
        if (!Timers.IsTimerActive(Signal.Review) && (!_lender.IsIdle || message is Loan || HasNews()))
        {
            Timers.StartSingleTimer(Signal.Review, Signal.Review, ReviewEvery);
        }
    }

    private bool HasNews() => _shared.Evaluators is { AreSlow: true, Clock.Busy: var busy } ? busy != _reported
        : _shared.Evaluators.Clock.Busy.UnderWay > 0;

    private void Review()
    {
        if (_lender.WantsHelp && IsDue(ref _nextAsk))
        {
            _shared.Post(_shared.Coordinator, new HelpWanted(_shared.Attempt, Context.Parent));
        }

        _lender.ForgetFinished();
        if (IsDue(ref _nextRollCall))
        {
            _lender.CallRoll();
        }

        _shared.ThreadsAtHand = _lender.Threads;
        if (_shared.Evaluators.AreSlow && IsDue(ref _nextReport))
        {
            _reported = _shared.Evaluators.Clock.Busy;
            _shared.Post(_shared.Coordinator, new ThreadsBusy(_shared.Attempt, Context.Parent, _reported.Seconds, _reported.UnderWay));
        }
    }

    private bool IsDue(ref TimeSpan next)
    {
        var isDue = _clock.Elapsed >= next;
        next = isDue ? _clock.Elapsed + AskEvery : next;
        return isDue;
    }
}
