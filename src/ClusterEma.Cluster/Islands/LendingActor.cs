using System.Diagnostics;
using Akka.Actor;
using ClusterEma.Cluster.Evaluation;
using ClusterEma.Cluster.Protocol;
using ClusterEma.Model;

namespace ClusterEma.Cluster.Islands;

/// <summary>Lends the points of one host's costly batches to other nodes, and evaluates the points that they lend.</summary>
internal sealed class LendingActor : UntypedActor, IWithTimers
{
    private static readonly TimeSpan ReviewEvery = TimeSpan.FromMilliseconds(10);
    private static readonly TimeSpan AskEvery = TimeSpan.FromMilliseconds(500);

    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private readonly HashSet<IActorRef> _refused = [];
    private readonly HashSet<Loan> _borrowed = [];
    private readonly HostContext _shared;
    private readonly Lender _lender;
    private readonly Action _tellThreadFree;
    private TimeSpan _nextAsk;

    public LendingActor(HostContext shared)
    {
        var self = Self;
        _shared = shared;
        _lender = new Lender(shared.Attempt, Context.Parent, shared.EvaluationThreads, shared.Post);
        _tellThreadFree = () => self.Tell(Signal.ThreadFree, ActorRefs.NoSender);
    }

    private enum Signal
    {
        Review,
        ReportLoans,
        ThreadFree,
    }

    public ITimerScheduler Timers { get; set; } = null!;

    protected override void OnReceive(object message)
    {
        var now = _clock.Elapsed.TotalSeconds;
        switch (message)
        {
            case SpreadBatch batch:
                _lender.Add(batch);
                break;
            case Borrowers borrowers:
                _lender.Take(borrowers);
                break;
            case LoanReturned returned:
                _lender.Take(returned, now);
                break;
            case LoansUnderWay underWay:
                _lender.Take(underWay, now);
                break;
            case Signal.ReportLoans:
                ReportLoans();
                break;
            case ThreadFree free:
                _lender.Take(free);
                break;
            case Signal.Review:
                _lender.Review(now);
                AskForHelp();
                break;
            case Loan loan:
                Borrow(loan);
                break;
            case Worked worked:
                _borrowed.Remove(worked.Loan);
                Return(worked);
                break;
            case Signal.ThreadFree:
                _refused.ToList().ForEach(lender => _shared.Post(lender, new ThreadFree(_shared.Attempt, Context.Parent)));
                _refused.Clear();
                break;
        }

        _lender.Lend(now);
        if (!_lender.IsIdle && !Timers.IsTimerActive(Signal.Review))
        {
            Timers.StartSingleTimer(Signal.Review, Signal.Review, ReviewEvery);
        }

        if (_borrowed.Count > 0 && !Timers.IsTimerActive(Signal.ReportLoans))
        {
            Timers.StartSingleTimer(Signal.ReportLoans, Signal.ReportLoans, AskEvery);
        }
    }

    private void ReportLoans()
    {
        foreach (var numbers in _borrowed.GroupBy(loan => loan.Lender, loan => loan.Number))
        {
            _shared.Post(numbers.Key, new LoansUnderWay(_shared.Attempt, [.. numbers]));
        }
    }

    private void AskForHelp()
    {
        if (_clock.Elapsed >= _nextAsk && _lender.WantsHelp)
        {
            _nextAsk = _clock.Elapsed + AskEvery;
            _shared.Post(_shared.Coordinator, new HelpWanted(_shared.Attempt, Context.Parent));
        }
    }

    private void Borrow(Loan loan)
    {
        var (self, outputs) = (Self, new Outputs(1, _shared.Evaluators.Layout));
        SpreadBatch? batch = null;
        batch = new SpreadBatch(loan.Piece.ToPoints(), outputs, _shared.Evaluators, 1, Wake);
        if (_shared.EvaluationThreads.TryStart(batch, _tellThreadFree))
        {
            _borrowed.Add(loan);
        }
        else
        {
            _refused.Add(loan.Lender);
            _shared.Post(loan.Lender, new LoanReturned(_shared.Attempt, loan.Number, null));
        }

        void Wake() => self.Tell(new Worked(loan, batch!, outputs), ActorRefs.NoSender);
    }

    // What comes of an evaluator that could not be made, or was closed at work, is no answer. The lender will recall the point.
    private void Return(Worked worked)
    {
        if (worked.Batch.IsOver && !_shared.Evaluators.IsClosed)
        {
            var error = worked.Outputs.TakeError(0);
            var result = new LoanResult(
                [.. worked.Outputs.Row(0)], worked.Batch.SecondsEach, error?.Message, (error as ProgramException)?.Details)
            {
                IsAnswer = error is NoValueException,
            };
            _shared.Post(worked.Loan.Lender, new LoanReturned(_shared.Attempt, worked.Loan.Number, result));
        }
    }

    private sealed record Worked(Loan Loan, SpreadBatch Batch, Outputs Outputs);
}
