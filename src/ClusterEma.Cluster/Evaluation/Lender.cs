using Akka.Actor;
using ClusterEma.Cluster.Protocol;

namespace ClusterEma.Cluster.Evaluation;

/// <summary>
/// Lends the points that one host's own threads cannot start at once to other hosts, one for each of their threads. A loan that is
/// late is recalled and done again, so no message has to arrive; but a call of the user's code is not made twice while its borrower says
/// that it is under way. Times are seconds on any clock.
/// </summary>
internal sealed class Lender(Attempt attempt, IActorRef self, EvaluationThreads evaluationThreads, Post post)
{
    // A loan is late after twice the usual evaluation and this, for the way there and back.
    private const double TravelSeconds = 0.05;

    // How many times the timeout a late loan or a busy borrower is waited for, and the longest that a late one is left out.
    private const int LongWait = 10;

    // How long a borrower may fail to say that a loan is under way.
    private const double SilenceSeconds = 3;

    private readonly List<SpreadBatch> _batches = [];
    private readonly Dictionary<long, OpenLoan> _openLoans = [];
    private List<BorrowerState> _borrowers = [];
    private long _loans;

    public bool IsIdle => _batches.Count == 0;

    public bool WantsHelp => _batches.Exists(IsWorthLending);

    public void Add(SpreadBatch batch) => _batches.Add(batch);

    public void Take(Borrowers borrowers)
    {
        var known = _borrowers.ToDictionary(state => state.Borrower);
        _borrowers = [.. borrowers.Others.Select(borrower => known.GetValueOrDefault(borrower) ?? new BorrowerState(borrower))];
    }

    public void Take(ThreadFree free) => _borrowers.Find(state => state.Borrower.Host.Equals(free.Host))?.BusySince = null;

    public void Take(LoansUnderWay underWay, double now) =>
        Array.ForEach(underWay.Numbers, number => _openLoans.GetValueOrDefault(number)?.Heard = now);

    public void Take(LoanReturned returned, double now)
    {
        if (!_openLoans.Remove(returned.Number, out var loan))
        {
            return;
        }

        loan.State.Outstanding--;
        if (returned.Result is { } result)
        {
            loan.State.LateInARow = loan.IsLate ? loan.State.LateInARow : 0;
            loan.Batch.Complete(loan.Index, result);
        }
        else
        {
            loan.State.BusySince = now;
            Recall(loan, wasRefused: true);
        }
    }

    /// <summary>Recalls what is late, and forgets what is over.</summary>
    public void Review(double now)
    {
        _batches.RemoveAll(batch => batch.IsOver);
        foreach (var (number, loan) in _openLoans)
        {
            if (!loan.IsLate && now > loan.Sent + TimeoutFor(loan.Batch))
            {
                loan.IsLate = true;
                (loan.State.LateSince, loan.State.LateInARow) = (now, Math.Min(LongWait, loan.LateBefore) + 1);
            }

            if (loan is { IsLate: true, IsRecalled: false } && (!loan.Batch.Evaluators.RunsCode || now > loan.Heard + SilenceSeconds))
            {
                Recall(loan, wasRefused: false);
            }
            else if (loan.IsRecalled && HasWaited(LongWait, loan.Sent, now))
            {
                _openLoans.Remove(number);
                loan.State.Outstanding--;
            }
        }
    }

    public void Lend(double now)
    {
        var spare = _borrowers.Count == 0 ? 0
            : _batches.Where(IsWorthLending).Sum(batch => batch.Unclaimed) - evaluationThreads.IdleThreads;
        foreach (var state in _borrowers.Where(state => IsAvailable(state, now)))
        {
            for (; spare > 0 && state.Outstanding < state.Borrower.Threads; spare--)
            {
                if (_batches.Find(batch => batch.Unclaimed > 0 && IsWorthLending(batch)) is { } next && next.Lend() is var (index, piece))
                {
                    _openLoans[++_loans] = new OpenLoan(state, next, index, now, state.LateInARow);
                    state.Outstanding++;
                    post(state.Borrower.Host, new Loan(attempt, self, _loans, piece));
                }
            }
        }
    }

    private static bool IsWorthLending(SpreadBatch batch) => batch.ExpectedSeconds >= batch.Evaluators.WorthLendingSeconds;

    private static double TimeoutFor(SpreadBatch batch) => (2 * batch.ExpectedSeconds) + TravelSeconds;

    // By the latest batch, since the first ones include the starts of programs.
    private bool HasWaited(int timeouts, double since, double now) => !IsIdle && now - since >= timeouts * TimeoutFor(_batches[^1]);

    private bool IsAvailable(BorrowerState state, double now) =>
        HasWaited(state.LateInARow - 1, state.LateSince, now) && (state.BusySince is not { } busy || HasWaited(LongWait, busy, now));

    private void Recall(OpenLoan loan, bool wasRefused)
    {
        if (!loan.IsRecalled && loan.Batch.Recall(loan.Index, wasRefused))
        {
            evaluationThreads.Submit(loan.Batch, 1);
        }

        loan.IsRecalled = true;
    }

    private sealed class BorrowerState(Borrower borrower)
    {
        public Borrower Borrower => borrower;

        public int Outstanding { get; set; }

        public int LateInARow { get; set; }

        public double? BusySince { get; set; }

        public double LateSince { get; set; }
    }

    private sealed record OpenLoan(BorrowerState State, SpreadBatch Batch, int Index, double Sent, int LateBefore)
    {
        public double Heard { get; set; } = Sent;

        public bool IsLate { get; set; }

        public bool IsRecalled { get; set; }
    }
}
