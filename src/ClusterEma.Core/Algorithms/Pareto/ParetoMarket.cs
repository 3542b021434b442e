using ClusterEma.Kernels;
using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Pareto;

/// <summary>
/// <c>ema-pareto</c>: an adaptive exchange market whose <see cref="Shareholders"/> are ranked by dominance and spread. It takes each
/// result as it comes. The market starts small, which brings it to the front sooner, and grows as its budget is spent.
/// </summary>
internal sealed class ParetoMarket : Algorithm
{
    private readonly AlgorithmSetup _setup;
    private readonly Shareholders _members;
    private readonly Trades _trades;
    private readonly EqualityRepair? _repair;
    private readonly IAdviser[] _advisers;
    private readonly Rows _batch;
    private readonly int[] _tickets;
    private readonly int _firstSize;
    private readonly int _lastSize;

    // A ticket is a place in this list. Some places are free again, and some wait to be evaluated once more.
    private readonly List<Trial> _trials = [];
    private readonly List<int> _free = [];
    private readonly List<int> _mended = [];
    private long _proposed;

    /// <param name="setup">The island's.</param>
    /// <param name="width">The points in a batch.</param>
    /// <param name="advisers">Makes the other searches that take part, those that are asked first in front.</param>
    public ParetoMarket(AlgorithmSetup setup, int width, Func<Shareholders, Trades, IEnumerable<IAdviser>>? advisers = null)
        : base(setup)
    {
        var root = Math.Sqrt(setup.Horizon.Evaluations * setup.Signs.Length / 2.0);
        _lastSize = setup.Settings.PopulationOr(Rows.Affordable(Box, Math.Clamp(0.6 * root, 30, 60 * setup.Signs.Length)));
        _firstSize = setup.Settings.PopulationOr((int)Math.Min(Math.Max(0.3 * root, 12), _lastSize));
        (_setup, _members, _batch, _tickets) = (setup, new Shareholders(setup, _lastSize, Random), new Rows(Box, width), new int[width]);
        (_trades, _repair) = (new Trades(Box, _members, Random), EqualityRepair.Suits(setup) ? new(setup, _members, Random) : null);
        _advisers = [.. new IAdviser?[] { _repair }.OfType<IAdviser>(), .. advisers?.Invoke(_members, _trades) ?? []];
        if (setup.Start is { } start)
        {
            Welcome(start);
        }
    }

    public static AlgorithmInfo Info { get; } = new(
        "ema-pareto",
        "An adaptive exchange market for several objectives, with shareholders ranked by dominance and spread.",
        "this project",
        [Parameter.DerivedPopulation with { Max = 2000, Description = "Shareholders, at least 4; 0 lets them grow with the budget." }],
        setup => new ParetoMarket(setup, AlgorithmSetup.UsualWidth))
    {
        FindsFronts = true,
        RowsPerMember = 2,
        DefaultInFlight = (_, _) => AlgorithmSetup.UsualWidth,
    };

    public override bool IsSteady => true;

    public override bool AllowsCopies => false;

    public override Points Asked => _batch.First(_batch.Size);

    // Without a budget the horizon is only the time that it takes to grow.
    private int Size => _firstSize + (int)((_lastSize - _firstSize) * Math.Min(1, Spent / Math.Max(1.0, _setup.Horizon.Evaluations)));

    public override long? AskOne(Span<double> point)
    {
        var ticket = _mended.Count > 0 ? Pop(_mended) : NewTrial();
        _trials[ticket].Point.AsSpan(0, Box.Dimension).CopyTo(point);
        return ticket;
    }

    public override void TellOne(long ticket, Fitness fitness, ReadOnlySpan<double> outputs)
    {
        base.TellOne(ticket, fitness, outputs);
        Take((int)ticket, fitness, outputs);
    }

    public override void Welcome(Evaluated migrant)
    {
        var gain = _members.Admit(migrant.Point, migrant.Fitness, migrant.Outputs, Size);
        Array.ForEach(_advisers, adviser => adviser.Observe(null, migrant.Point, migrant.Fitness, migrant.Outputs, gain));
    }

    public override void Persist(Archive archive)
    {
        base.Persist(archive);
        archive.Value(ref _proposed);
        archive.Items(_trials, (each, saved) =>
        {
            (saved ??= new Trial(Box)).Persist(each);
            return saved;
        });
        archive.List(_free);
        archive.List(_mended);
        archive.Values<int>(_tickets);
        _batch.Persist(archive);
        _members.Persist(archive);
        _trades.Persist(archive);
        Array.ForEach(_advisers, adviser => adviser.Persist(archive));
    }

    protected override void Propose()
    {
        for (var row = 0; row < _tickets.Length; row++)
        {
            _tickets[row] = (int)AskOne(_batch[row])!.Value;
        }
    }

    protected override void Learn(ReadOnlySpan<Fitness> fitness)
    {
        for (var row = 0; row < _tickets.Length; row++)
        {
            // A point may have been moved inside the constraints that are checked first.
            _batch[row].CopyTo(_trials[_tickets[row]].Point);
            Take(_tickets[row], fitness[row], Answers.Row(row));
        }
    }

    private static int Pop(List<int> tickets)
    {
        var last = tickets[^1];
        tickets.RemoveAt(tickets.Count - 1);
        return last;
    }

    private int NewTrial()
    {
        if (_free.Count == 0)
        {
            _free.Add(_trials.Count);
            _trials.Add(new Trial(Box));
        }

        var ticket = Pop(_free);
        var trial = _trials[ticket];
        (trial.Kind, trial.Adviser, trial.Calls) = (Trial.NoKind, 0, 0);
        if (_proposed++ < _firstSize - (Spent == 0 ? _members.Count / 2 : 0) || _members.Count < 2)
        {
            Scatter(trial.Point);
            return ticket;
        }

        for (var i = 0; i < _advisers.Length; i++)
        {
            if (_advisers[i].TryPropose(trial, Spent))
            {
                trial.Adviser = i + 1;
                return ticket;
            }
        }

        var parent = _members.Favourite();
        _trades.Make(trial, parent);
        if (trial.ParentFitness.IsFailed)
        {
            Scatter(trial.Point);
        }

        _repair?.Settle(trial.Point, parent);
        return ticket;
    }

    private void Scatter(Span<double> point)
    {
        Moves.Scatter(point, Box.Lower, Box.Upper, Random);
        if (Random.Below(2) == 0)
        {
            Magnitudes.Scatter(Box, Random.Uniform(), point, Random);
        }

        for (var i = 0; i < Box.Dimension; i++)
        {
            point[i] = Box.Orderings.Length > 0 ? point[i] : Box.Snap(i, point[i]);
        }
    }

    private void Take(int ticket, Fitness fitness, ReadOnlySpan<double> row)
    {
        var trial = _trials[ticket];
        var gain = _members.Admit(trial.Point, fitness, row, Size);
        for (var i = 0; i < _advisers.Length; i++)
        {
            _advisers[i].Observe(trial.Adviser == i + 1 ? trial : null, trial.Point, fitness, row, gain);
        }

        trial.Calls++;
        if (trial.Kind != Trial.NoKind && _repair?.Mend(trial, fitness, row) == true)
        {
            trial.Adviser = 0;
            _mended.Add(ticket);
            return;
        }

        if (trial.Kind != Trial.NoKind)
        {
            var mending = fitness.Violation < trial.ParentFitness.Violation ? 1 - (fitness.Violation / trial.ParentFitness.Violation) : 0;
            _trades.Credit(trial, gain + (0.01 * mending), hasLed: _members.Spacing.Lead > 0 || mending > 0);
        }

        _free.Add(ticket);
    }
}
