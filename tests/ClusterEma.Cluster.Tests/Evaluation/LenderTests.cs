using Akka.Actor;
using ClusterEma.Cluster.Evaluation;
using ClusterEma.Cluster.Protocol;
using ClusterEma.Model;

namespace ClusterEma.Cluster.Tests.Evaluation;

public sealed class LenderTests : IDisposable
{
    private static readonly Attempt Attempt = new("run", 1);

    // Without threads of its own, a point is evaluated only where a test says so.
    private readonly EvaluationThreads _evaluationThreads = new(threads: 0);
    private readonly EvaluatorPool _evaluators = new(Problem.Minimize(x => x[0], Variable.Continuous("x", 0, 9)), 1);
    private readonly List<Loan> _loans = [];
    private readonly SpreadBatch _batch;
    private readonly Lender _lender;

    public LenderTests()
    {
        var points = new Points([0, 1, 2, 3], 1, 1, new([0, 1, 2, 3]));
        _batch = new SpreadBatch(points, new Outputs(4, OutputLayout.ValueOnly), _evaluators, 1, () => { }) { SecondsBefore = 1 };
        _lender = new Lender(Attempt, ActorRefs.Nobody, _evaluationThreads, (_, loan) => _loans.Add((Loan)loan));
        _lender.Add(_batch);
        _lender.Take(new Borrowers(Attempt, [new Borrower(ActorRefs.Nobody, Threads: 1)]));
        _lender.Lend(now: 0);
    }

    public void Dispose()
    {
        _evaluationThreads.Dispose();
        _evaluators.Dispose();
    }

    [Fact]
    public void A_refused_point_is_lent_next_so_that_those_after_it_count_when_the_run_is_stopped()
    {
        _lender.Take(new LoanReturned(Attempt, _loans[0].Number, null), now: 0);
        _lender.Take(new ThreadFree(Attempt, ActorRefs.Nobody));

        Answer(2, now: 0);

        Assert.Equal([0, 0, 1], _loans.Select(loan => loan.Piece.Point[0]));
        Assert.Equal(2, _batch.Collect());
    }

    [Fact]
    public void A_refused_point_is_also_the_next_for_an_own_thread()
    {
        _lender.Take(new LoanReturned(Attempt, _loans[0].Number, null), now: 0);

        _batch.WorkOnePiece();

        Assert.Equal(1, _batch.Collect());
    }

    [Fact]
    public void A_point_that_never_comes_back_is_lent_again_after_the_others()
    {
        _lender.Review(now: 3);
        _lender.Review(now: 100);

        Answer(4, now: 100);

        Assert.Equal([0, 1, 2, 3, 0], _loans.Select(loan => loan.Piece.Point[0]));
        Assert.Equal(4, _batch.Collect());
    }

    [Fact]
    public void A_late_call_of_a_program_is_made_again_only_once_its_borrower_falls_silent()
    {
        using var program = new EvaluatorPool(new Problem("p", [Variable.Continuous("x", 0, 9)], null!) { RunsCode = true }, 1);
        var batch = new SpreadBatch(Points.Single([0]), new Outputs(1, program.Layout), program, 1, () => { }) { SecondsBefore = 1 };
        var lender = new Lender(Attempt, ActorRefs.Nobody, _evaluationThreads, (_, loan) => _loans.Add((Loan)loan));
        lender.Add(batch);
        lender.Take(new Borrowers(Attempt, [new Borrower(ActorRefs.Nobody, Threads: 1)]));
        lender.Lend(now: 0);

        lender.Take(new LoansUnderWay(Attempt, [_loans[^1].Number]), now: 99);
        lender.Review(now: 100);
        Assert.Equal(0, batch.Unclaimed);

        lender.Review(now: 103);
        Assert.Equal(1, batch.Unclaimed);
    }

    private void Answer(int loans, double now)
    {
        for (var i = 0; i < loans; i++)
        {
            _lender.Lend(now);
            _lender.Take(new LoanReturned(Attempt, _loans[^1].Number, new LoanResult(_loans[^1].Piece.Point, 1, null, null)), now);
        }
    }
}
