using Akka.Actor;
using ClusterEma.Cluster.Evaluation;
using ClusterEma.Cluster.Protocol;
using ClusterEma.Model;

namespace ClusterEma.Cluster.Tests.Evaluation;

public sealed class LenderTests : IDisposable
{
    private static readonly Attempt Attempt = new("run", 1);
    private static readonly Nobody Host = ActorRefs.Nobody;

    // Without threads of its own, a point is evaluated only where a test says so.
    private readonly EvaluationThreads _evaluationThreads = new(threads: 0);
    private readonly EvaluatorPool _evaluators = new(Problem.Minimize(x => x[0], Variable.Continuous("x", 0, 9)), 1);
    private readonly List<object> _posted = [];
    private readonly SpreadBatch _batch;
    private readonly Lender _lender;

    public LenderTests()
    {
        _evaluators.Clock.Note(1);
        _evaluators.Clock.Note(1);
        var points = new Points([0, 1, 2, 3], 1, 1, new([0, 1, 2, 3]));
        _batch = new SpreadBatch(points, new Outputs(4, OutputLayout.ValueOnly), _evaluators, 1, () => { });
        _lender = new Lender(Attempt, Host, _evaluators, _evaluationThreads, (_, message) => _posted.Add(message));
        _lender.Add(_batch);
        _lender.Take(new Borrowers(Attempt, [new Borrower(Host, Threads: 1)]));
        _lender.Lend();
    }

    private Loan Last => _posted.OfType<Loan>().Last();

    private IEnumerable<double> Lent => _posted.OfType<Loan>().Select(loan => loan.Piece.Point[0]);

    public void Dispose()
    {
        _evaluationThreads.Dispose();
        _evaluators.Dispose();
    }

    [Fact]
    public void A_refused_point_is_lent_next_so_that_those_after_it_count_when_the_run_is_stopped()
    {
        _lender.Take(new LoanReturned(Attempt, Last.Number, null));
        _lender.Take(new BorrowerAlive(Attempt, Host, HasFreeThread: true));

        Answer(2);

        Assert.Equal([0, 0, 1], Lent);
        Assert.Equal(2, _batch.Collect());
    }

    [Fact]
    public void A_refused_point_is_also_the_next_for_an_own_thread()
    {
        _lender.Take(new LoanReturned(Attempt, Last.Number, null));

        _batch.WorkOnePiece();

        Assert.Equal(1, _batch.Collect());
    }

    [Fact]
    public void A_point_may_take_any_time_while_its_borrower_answers_the_roll_calls()
    {
        for (var call = 0; call < 100 * Lender.MostMissed; call++)
        {
            _lender.CallRoll();
            _lender.Take(new BorrowerAlive(Attempt, Host, HasFreeThread: false));
            _lender.Lend();
        }

        Assert.Equal([0], Lent);
        Assert.Equal(3, _batch.Unclaimed);
        Assert.Equal([Last.Number], _posted.OfType<LoansOpen>().Last().Numbers);
    }

    [Fact]
    public void A_silent_borrower_loses_its_point_but_its_late_answer_still_counts()
    {
        for (var call = 0; call < Lender.MostMissed; call++)
        {
            _lender.CallRoll();
        }

        Assert.Equal((3, 1), (_batch.Unclaimed, _lender.Threads));
        _lender.CallRoll();
        Assert.Equal((4, 0), (_batch.Unclaimed, _lender.Threads));

        Answer(1);

        Assert.Equal((1, 3, 1), (_batch.Collect(), _batch.Unclaimed, _lender.Threads));
    }

    [Fact]
    public void A_broken_connection_gives_the_points_of_that_node_back_at_once()
    {
        _lender.Lose(new Address("akka.tcp", "ema", "another", 1));
        Assert.Equal(3, _batch.Unclaimed);

        _lender.Lose(Host.Path.Address);
        Assert.Equal(4, _batch.Unclaimed);
    }

    [Fact]
    public void A_point_whose_program_was_killed_is_made_once_more_before_it_counts_as_failed()
    {
        var killed = new LoanResult([double.NaN], 1, "Killed.", "") { WasKilled = true };

        _lender.Take(new LoanReturned(Attempt, Last.Number, killed));
        Assert.Equal(0, _batch.Collect());
        _lender.Lend();
        _lender.Take(new LoanReturned(Attempt, Last.Number, killed));

        Assert.Equal([0, 0], Lent);
        Assert.Equal(1, _batch.Collect());
    }

    private void Answer(int loans)
    {
        for (var i = 0; i < loans; i++)
        {
            _lender.Lend();
            _lender.Take(new LoanReturned(Attempt, Last.Number, new LoanResult(Last.Piece.Point, 1, null, null)));
        }
    }
}
