using Akka.Actor;
using ClusterEma.Cluster.Protocol;

namespace ClusterEma.Cluster.Evaluation;

/// <summary>
/// Lends the points that one host's own threads cannot start at once to other hosts, one for each of their threads. A loan may take any
/// time. It is made again only when its borrower is gone: the connection has broken, or the borrower has missed many roll calls in a row.
/// </summary>
internal sealed class Lender(Attempt attempt, IActorRef self, EvaluatorPool evaluators, EvaluationThreads evaluationThreads, Post post)
{
    /// <summary>Silence is counted in roll calls and not in seconds, so that a pause of this process blames nobody.</summary>
    public const int MostMissed = 12;

    private readonly List<SpreadBatch> _batches = [];
    private readonly Dictionary<long, OpenLoan> _openLoans = [];
    private readonly List<BorrowerState> _borrowers = [];
    private long _loans;

    // The last loan before the latest roll call. Later ones may still be on their way.
    private long _loansBefore;

    public bool IsIdle => _batches.Count == 0;

    public bool WantsHelp => evaluators.AreSlow && _batches.Exists(batch => batch.MayBeLent);

    /// <summary>Its own, and those of the borrowers that are there.</summary>
    public int Threads => evaluationThreads.Count + _borrowers.Where(state => state.IsThere).Sum(state => state.Borrower.Threads);

    public void Add(SpreadBatch batch) => _batches.Add(batch);

    /// <summary>One that is no longer listed gets no more loans, but may be finishing its last ones.</summary>
    public void Take(Borrowers borrowers)
    {
        _borrowers.ForEach(state => state.IsListed = borrowers.Others.Contains(state.Borrower));
        var known = _borrowers.ConvertAll(state => state.Borrower);
        _borrowers.AddRange(borrowers.Others.Except(known).Select(borrower => new BorrowerState(borrower)));
    }

    public void Take(BorrowerAlive alive)
    {
        if (_borrowers.Find(state => state.Borrower.Host.Equals(alive.Host)) is { } state)
        {
            (state.Missed, state.IsFull) = (0, state.IsFull && !alive.HasFreeThread);
        }
    }

    public void Take(LoanReturned returned)
    {
        if (!_openLoans.Remove(returned.Number, out var loan))
        {
            return;
        }

        (loan.State.Outstanding, loan.State.Missed) = (loan.State.Outstanding - 1, 0);
        loan.State.IsFull |= returned.Result is null;

        // A machine that shuts down kills its programs before its node, which says nothing about the point.
        if (returned.Result is { } result && !(result.WasKilled && loan.Batch.IsFirstKill(loan.Index)))
        {
            loan.Batch.Complete(loan.Index, result);
        }
        else
        {
            Recall(loan);
        }
    }

    /// <summary>The connection to this node has broken.</summary>
    public void Lose(Address node) => _borrowers.FindAll(state => state.Borrower.Host.Path.Address == node).ForEach(GiveUp);

    public void ForgetFinished() => _batches.RemoveAll(batch => batch.IsOver);

    /// <summary>Asks the borrowers about their loans, which makes up for any lost message, and gives up those that stay silent.</summary>
    public void CallRoll()
    {
        _borrowers.RemoveAll(state => !state.IsListed && (state.Outstanding == 0 || state.Missed > MostMissed));
        _openLoans.Where(loan => !_borrowers.Contains(loan.Value.State)).ToList().ForEach(loan => _openLoans.Remove(loan.Key));
        var open = _openLoans.Where(loan => loan.Key <= _loansBefore).ToLookup(loan => loan.Value.State, loan => loan.Key);
        foreach (var state in _borrowers.Where(state => state.Outstanding > 0 || state.IsFull || state.Missed > 0 || state.IsUsed))
        {
            post(state.Borrower.Host, new LoansOpen(attempt, self, _loansBefore, [.. open[state]]));
            state.IsUsed = false;
            if (++state.Missed > MostMissed)
            {
                GiveUp(state);
            }
        }

        _loansBefore = _loans;
    }

    public void Lend()
    {
        if (!_borrowers.Exists(state => state.HasRoom) || !evaluators.AreSlow)
        {
            return;
        }

        var spare = _batches.Where(batch => batch.MayBeLent).Sum(batch => batch.Unclaimed) - evaluationThreads.IdleThreads;
        foreach (var state in _borrowers)
        {
            for (; spare > 0 && state.HasRoom; spare--)
            {
                if (_batches.Find(batch => batch is { Unclaimed: > 0, MayBeLent: true }) is { } next && next.Lend() is var (index, piece))
                {
                    _openLoans[++_loans] = new OpenLoan(state, next, index);
                    (state.Outstanding, state.IsUsed) = (state.Outstanding + 1, true);
                    post(state.Borrower.Host, new Loan(attempt, self, _loans, piece));
                }
            }
        }
    }

    // Its loans stay open: should it answer after all, the first answer counts.
    private void GiveUp(BorrowerState state)
    {
        state.Missed = MostMissed + 1;
        foreach (var loan in _openLoans.Values.Where(loan => loan.State == state))
        {
            Recall(loan);
        }
    }

    private void Recall(OpenLoan loan)
    {
        if (!loan.IsRecalled && loan.Batch.Recall(loan.Index))
        {
            evaluationThreads.Submit(loan.Batch, 1);
        }

        loan.IsRecalled = true;
    }

    private sealed class BorrowerState(Borrower borrower)
    {
        public Borrower Borrower => borrower;

        public bool IsListed { get; set; } = true;

        public int Outstanding { get; set; }

        /// <summary>Whether it has had a loan since the last roll call.</summary>
        public bool IsUsed { get; set; }

        /// <summary>Whether it has refused a loan, and has had no free thread since.</summary>
        public bool IsFull { get; set; }

        public int Missed { get; set; }

        public bool IsThere => IsListed && Missed <= MostMissed;

        public bool HasRoom => IsThere && !IsFull && Outstanding < borrower.Threads;
    }

    private sealed record OpenLoan(BorrowerState State, SpreadBatch Batch, int Index)
    {
        public bool IsRecalled { get; set; }
    }
}
