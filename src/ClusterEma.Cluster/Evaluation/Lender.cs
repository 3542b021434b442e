using Akka.Actor;
using ClusterEma.Cluster.Protocol;

namespace ClusterEma.Cluster.Evaluation;

/// <summary>
/// Lends the points that one harbour's own threads cannot start at once to other harbours, one for each of their threads. A loan that is
/// late is recalled and done again, so no message has to arrive. Times are seconds on any clock.
/// </summary>
internal sealed class Lender(Attempt attempt, IActorRef self, Workforce workforce, Post post)
{
    // A loan is late after twice the usual evaluation and this, for the way there and back.
    private const double TravelSeconds = 0.05;

    // How many times the patience a late loan or a busy borrower is waited for, and the longest that a late one is left out.
    private const int LongWait = 10;

    private readonly List<SpreadBatch> _batches = [];
    private readonly Dictionary<long, Debt> _debts = [];
    private List<Account> _accounts = [];
    private long _loans;

    public bool IsIdle => _batches.Count == 0;

    public bool WantsHelp => _batches.Exists(IsWorthLending);

    public void Add(SpreadBatch batch) => _batches.Add(batch);

    public void Take(Borrowers borrowers)
    {
        var known = _accounts.ToDictionary(account => account.Borrower);
        _accounts = [.. borrowers.Others.Select(borrower => known.GetValueOrDefault(borrower) ?? new Account(borrower))];
    }

    public void Take(ThreadFree free) => _accounts.Find(account => account.Borrower.Harbour.Equals(free.Harbour))?.BusySince = null;

    public void Take(LoanReturned returned, double now)
    {
        if (!_debts.Remove(returned.Number, out var debt))
        {
            return;
        }

        debt.Account.Owed--;
        if (returned.Proceeds is { } proceeds)
        {
            debt.Account.LateInARow = debt.IsRecalled ? debt.Account.LateInARow : 0;
            debt.Batch.Settle(debt.Index, proceeds);
        }
        else
        {
            debt.Account.BusySince = now;
            Recall(debt, wasRefused: true);
        }
    }

    /// <summary>Recalls what is late, and forgets what is over.</summary>
    public void Review(double now)
    {
        _batches.RemoveAll(batch => batch.IsOver);
        foreach (var (number, debt) in _debts)
        {
            if (!debt.IsRecalled && now > debt.Sent + PatienceWith(debt.Batch))
            {
                (debt.Account.LateSince, debt.Account.LateInARow) = (now, Math.Min(LongWait, debt.LateBefore) + 1);
                Recall(debt, wasRefused: false);
            }
            else if (debt.IsRecalled && HasWaited(LongWait, debt.Sent, now))
            {
                _debts.Remove(number);
                debt.Account.Owed--;
            }
        }
    }

    public void Lend(double now)
    {
        var spare = _accounts.Count == 0 ? 0 : _batches.Where(IsWorthLending).Sum(batch => batch.Unclaimed) - workforce.IdleThreads;
        foreach (var account in _accounts.Where(account => IsAvailable(account, now)))
        {
            for (; spare > 0 && account.Owed < account.Borrower.Threads; spare--)
            {
                if (_batches.Find(batch => batch.Unclaimed > 0 && IsWorthLending(batch)) is { } next && next.Lend() is var (index, piece))
                {
                    _debts[++_loans] = new Debt(account, next, index, now, account.LateInARow);
                    account.Owed++;
                    post(account.Borrower.Harbour, new Loan(attempt, self, _loans, piece));
                }
            }
        }
    }

    private static bool IsWorthLending(SpreadBatch batch) => batch.ExpectedSeconds >= batch.Evaluators.WorthLendingSeconds;

    private static double PatienceWith(SpreadBatch batch) => (2 * batch.ExpectedSeconds) + TravelSeconds;

    // By the latest batch, since the first ones include the starts of programs.
    private bool HasWaited(int patiences, double since, double now) => !IsIdle && now - since >= patiences * PatienceWith(_batches[^1]);

    private bool IsAvailable(Account account, double now) =>
        HasWaited(account.LateInARow - 1, account.LateSince, now) && (account.BusySince is not { } busy || HasWaited(LongWait, busy, now));

    private void Recall(Debt debt, bool wasRefused)
    {
        if (!debt.IsRecalled && debt.Batch.Recall(debt.Index, wasRefused))
        {
            workforce.Submit(debt.Batch, 1);
        }

        debt.IsRecalled = true;
    }

    private sealed class Account(Borrower borrower)
    {
        public Borrower Borrower => borrower;

        public int Owed { get; set; }

        public int LateInARow { get; set; }

        public double? BusySince { get; set; }

        public double LateSince { get; set; }
    }

    private sealed record Debt(Account Account, SpreadBatch Batch, int Index, double Sent, int LateBefore)
    {
        public bool IsRecalled { get; set; }
    }
}
