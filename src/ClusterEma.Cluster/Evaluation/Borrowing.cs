using Akka.Actor;
using ClusterEma.Cluster.Protocol;
using ClusterEma.Model;

namespace ClusterEma.Cluster.Evaluation;

/// <summary>A lent point that a thread has ended.</summary>
internal sealed record Worked(Loan Loan, SpreadBatch Batch, Outputs Outputs);

/// <summary>
/// Evaluates the points that other hosts lend to this one. It keeps each answer until the lender has it, so that a message that is lost
/// or doubled costs no evaluation. <c>whenWorked</c> and <c>whenFree</c> are called on an evaluation thread, and must lead to
/// <see cref="Take(Worked)"/> and <see cref="TellThreadFree"/>.
/// </summary>
internal sealed class Borrowing(
    Attempt attempt,
    IActorRef self,
    EvaluatorPool evaluators,
    EvaluationThreads evaluationThreads,
    Post post,
    Action<Worked> whenWorked,
    Action whenFree)
{
    private readonly Dictionary<IActorRef, Account> _accounts = [];

    public void Take(Loan loan)
    {
        var account = AccountOf(loan.Lender);
        if (loan.Number <= account.SettledUpTo || !account.Answers.TryAdd(loan.Number, null))
        {
            return;
        }

        var outputs = new Outputs(1, evaluators.Layout);
        SpreadBatch? batch = null;
        batch = new SpreadBatch(loan.Piece.ToPoints(), outputs, evaluators, 1, () => whenWorked(new Worked(loan, batch!, outputs)));
        if (!evaluationThreads.TryStart(batch, whenFree))
        {
            account.WasRefused = true;
            Return(loan, null);
        }
    }

    /// <summary>What comes of an evaluator that could not be made, or was closed at work, is no answer.</summary>
    public void Take(Worked worked)
    {
        var error = worked.Outputs.TakeError(0);
        var details = (error as ProgramException)?.Details;
        var result = new LoanResult([.. worked.Outputs.Row(0)], worked.Batch.SecondsEach, error?.Message, details)
        {
            Named = worked.Outputs.Kept(0),
            IsAnswer = error is NoValueException,
            WasKilled = error is ProgramException { WasKilled: true },
        };
        Return(worked.Loan, worked.Batch.IsOver && !evaluators.IsClosed ? result : null);
    }

    public void Take(LoansOpen open)
    {
        var account = AccountOf(open.Lender);
        if (open.UpTo >= account.SettledUpTo)
        {
            account.SettledUpTo = open.UpTo;
            account.Answers.Keys.Where(number => number <= open.UpTo).Except(open.Numbers).ToList()
                .ForEach(number => account.Answers.Remove(number));

            // A loan that has not arrived by now is refused, and is ignored should it still come.
            foreach (var number in open.Numbers)
            {
                if (account.Answers.GetValueOrDefault(number, new LoanReturned(attempt, number, null)) is { } answer)
                {
                    post(open.Lender, answer);
                }
            }
        }

        post(open.Lender, new BorrowerAlive(attempt, self, evaluationThreads.IdleThreads > 0));
    }

    public void TellThreadFree()
    {
        foreach (var (lender, account) in _accounts.Where(entry => entry.Value.WasRefused))
        {
            account.WasRefused = false;
            post(lender, new BorrowerAlive(attempt, self, HasFreeThread: true));
        }
    }

    private void Return(Loan loan, LoanResult? result) =>
        post(loan.Lender, AccountOf(loan.Lender).Answers[loan.Number] = new LoanReturned(attempt, loan.Number, result));

    private Account AccountOf(IActorRef lender) => _accounts.TryGetValue(lender, out var account) ? account : _accounts[lender] = new();

    private sealed class Account
    {
        /// <summary>By the loan's number; null while it is being evaluated.</summary>
        public Dictionary<long, LoanReturned?> Answers { get; } = [];

        public long SettledUpTo { get; set; }

        public bool WasRefused { get; set; }
    }
}
