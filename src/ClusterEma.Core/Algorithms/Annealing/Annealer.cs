using ClusterEma.Algorithms.Adaptive;
using ClusterEma.Algorithms.Elites;
using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Annealing;

/// <summary>
/// Simulated annealing (Kirkpatrick, Gelatt and Vecchi 1983) for orderings, whole numbers and choices. It chooses each kind of move by how
/// much its accepted trials have lately changed the cost. A budget that is long enough makes several coolings, whose results and whose
/// migrants are the elites that some moves take from.
/// </summary>
internal sealed class Annealer : Algorithm
{
    private const int Current = 0;
    private const int Best = 1;

    // The evaluations between two adjustments of the schedule, the penalties and the choice of moves.
    private const int Period = 32;

    // Evaluations of the shortest cooling, for each item of an ordering and for each other variable.
    private const double CoolingPerItem = 400;
    private const double CoolingPerVariable = 80;
    private const int MostCoolings = 1000;

    // So many moves may come to nothing, or beyond repair, before one is evaluated anyway.
    private const int MostDrafts = 6;

    // The chance that a move then uses the room that it has left, and the most changes by which it does.
    private const double Filling = 0.7;
    private const int MostFills = 3;

    // Parts of a cooling. From the first on it takes from elites, which any earlier would end its own search. At the second it goes back to
    // its best point.
    private const double Recombining = 0.8;
    private const double Finish = 0.95;

    // In temperatures: the largest change that a move is credited with, and the rise that is never accepted.
    private const double MostCredit = 3;
    private const double Hopeless = 20;

    private readonly Limits _limits;
    private readonly OrderMoves[] _orders;
    private readonly ValueMoves _values;
    private readonly AdditiveModel _model;
    private readonly Repair _repair;
    private readonly Penalties _penalties;
    private readonly Thermostat _thermostat;
    private readonly OperatorSelector _selector;
    private readonly ElitePool _elites;
    private readonly Refiner? _refiner;
    private readonly int _coolings;
    private readonly int _leastBatch;
    private readonly bool _hasContinuous;

    // The current point and the best of this cooling, and the outputs of the current one.
    private readonly Rows _kept;
    private readonly double[] _outputs;
    private readonly double[] _reading;
    private readonly double[] _predicted;
    private readonly Rows _trials;
    private readonly int[] _moves;
    private Phase _phase;
    private double _cooled;
    private int _count;
    private int _cooling;
    private long _nextAdjustment;
    private bool _isFinishing;

    public Annealer(AlgorithmSetup setup)
        : base(setup)
    {
        (_limits, _penalties, _leastBatch) = (setup.Limits, new Penalties(setup.Limits), Math.Max(setup.BatchWidth, setup.WideBatch));
        _orders = Array.ConvertAll(Box.Orderings, keys => new OrderMoves(keys, Random));
        _model = new AdditiveModel(Box, _limits.Count, affordable: setup.Horizon.Evaluations / 5);
        _repair = new Repair(Box, _limits, _model, Random);
        _values = new ValueMoves(Box, _repair, Random);
        _selector = new OperatorSelector(Kinds, memory: 5000, exploration: 0.15);
        _elites = new ElitePool(Box, Box.Dimension <= ElitePool.MostVariables ? ElitePool.UsualSize : 1);
        _hasContinuous = Enumerable.Range(0, Box.Dimension).Any(i => Box.Step(i) == 0);
        _refiner = Refiner.For(setup with { Seed = Random.Bits() });

        // A larger budget makes both more coolings and longer ones.
        var shortest = (CoolingPerItem * (Box.Dimension - _values.Count)) + (CoolingPerVariable * _values.Count);
        _coolings = (int)Math.Clamp(Math.Sqrt(setup.Horizon.Evaluations / shortest), 1, MostCoolings);
        _thermostat = new Thermostat(Math.Max(1.0, setup.Horizon.Evaluations) / _coolings / Box.Dimension);
        _thermostat.Cool(0);
        (_kept, _trials) = (new Rows(Box, 2), new Rows(Box, Math.Max(_leastBatch, AlgorithmSetup.UsualWidth)));
        (_outputs, _reading, _predicted) = (new double[_limits.Layout.Width], new double[_model.Rows], new double[_model.Rows]);
        _moves = new int[_trials.Size];
        _kept.Scatter(Current, Random);
        setup.Start?.Point.CopyTo(_kept[Current]);
        MakeCurrent(_kept[Current]);
    }

    private enum Phase
    {
        /// <summary>The current point has no value yet.</summary>
        Start,
        Measuring,
        Moving,
        Refining,
    }

    public override Points Asked => _phase == Phase.Refining ? _refiner!.Asked : _trials.First(_count);

    private int Kinds => (_orders.Length * OrderMoves.Kinds) + (_values.Count > 0 ? ValueMoves.Kinds : 0);

    private Fitness CurrentFitness => _kept.Fitness[Current];

    public override void Welcome(Evaluated migrant) => _elites.Offer(migrant.Point, migrant.Fitness);

    public override void Persist(Archive archive)
    {
        base.Persist(archive);
        archive.Value(ref _phase);
        archive.Value(ref _count);
        archive.Value(ref _cooling);
        archive.Value(ref _cooled);
        archive.Value(ref _nextAdjustment);
        archive.Value(ref _isFinishing);
        archive.Values<double>(_outputs);
        archive.Values<double>(_reading);
        archive.Values<int>(_moves);
        _kept.Persist(archive);
        _trials.Persist(archive, _count);
        Array.ForEach(_orders, order => order.Persist(archive));
        _values.Persist(archive);
        _model.Persist(archive);
        _penalties.Persist(archive);
        _thermostat.Persist(archive);
        _selector.Persist(archive);
        _elites.Persist(archive);
        _refiner?.Persist(archive);
    }

    protected override void Propose()
    {
        if (_phase == Phase.Moving && Spent >= _nextAdjustment)
        {
            Adjust();
        }

        _phase = _model.IsMeasuring ? Phase.Measuring : _phase;
        switch (_phase)
        {
            case Phase.Measuring:
                _count = _model.Propose(_kept[Current], _trials);
                break;
            case Phase.Start:
                _kept[Current].CopyTo(_trials[0]);
                _count = 1;
                break;
            case Phase.Refining:
                _refiner!.Ask();
                break;
            default:
                // Only one trial of a batch can be taken, so it is small while many are acceptable.
                _count = Math.Clamp((int)(0.1 / _thermostat.Share), _leastBatch, _trials.Size);
                for (var trial = 0; trial < _count; trial++)
                {
                    _moves[trial] = MakeTrial(_trials[trial]);
                }

                break;
        }
    }

    protected override void Learn(ReadOnlySpan<Fitness> fitness)
    {
        _kept.KeepBest(Asked, fitness, Best);
        switch (_phase)
        {
            case Phase.Measuring:
                for (var trial = 0; trial < fitness.Length; trial++)
                {
                    _model.Learn(_trials[trial], Read(fitness, trial));
                }

                _phase = Phase.Start;
                break;
            case Phase.Refining when _refiner!.Tell(fitness, Answers):
                StartAt(_refiner.Reached.Beats(CurrentFitness) ? _refiner.Point : _kept[Current]);
                break;
            case Phase.Start:
                Accept(fitness, 0);
                _phase = Phase.Moving;
                break;
            case Phase.Moving when Choose(fitness) is { } accepted:
                Accept(fitness, accepted);
                break;
        }
    }

    private void Adjust()
    {
        _nextAdjustment = Spent + Period;
        _selector.Age(Period);
        _penalties.Adapt(_outputs, CurrentFitness.IsFeasible);
        var cooling = Math.Min(_coolings - 1, (int)(Progress * _coolings));
        var progress = (Progress * _coolings) - cooling;
        _cooled = progress;
        _thermostat.Cool(progress);
        if (cooling > _cooling)
        {
            _elites.Offer(_kept[Best], _kept.Fitness[Best]);
            (_cooling, _kept.Fitness[Best], _isFinishing) = (cooling, Fitness.Failed, false);
        }
        else if (progress > Finish && !_isFinishing)
        {
            _isFinishing = true;
            _elites.Offer(_kept[Best], _kept.Fitness[Best]);
            StartAt(_cooling == _coolings - 1 && _elites.Count > 0 ? _elites[0] : _kept[_kept.Fitness[Best].IsFailed ? Current : Best]);
        }
        else if (_refiner?.TryStart(_kept[Current], _kept.Fitness[Best], Spent) == true)
        {
            _phase = Phase.Refining;
        }
    }

    private void StartAt(ReadOnlySpan<double> point)
    {
        _phase = Phase.Start;
        MakeCurrent(point);
    }

    // Another search's point may lie anywhere in the cells of the grid.
    private void MakeCurrent(ReadOnlySpan<double> point)
    {
        var current = _kept[Current];
        point.CopyTo(current);
        foreach (var order in _orders)
        {
            order.Take(current);
        }

        for (var i = 0; _phase != Phase.Moving && i < Box.Dimension; i++)
        {
            current[i] = Box.Snap(i, current[i]);
        }
    }

    // Returns the kind of its move.
    private int MakeTrial(Span<double> trial)
    {
        var kind = 0;
        for (var (draft, isMade) = (0, false); !isMade; draft++)
        {
            kind = _selector.Choose(Random);
            _kept[Current].CopyTo(trial);
            var elite = _elites.Count > 0 && _cooled > Recombining ? _elites[Random.Below(_elites.Count)] : [];
            if (kind < _orders.Length * OrderMoves.Kinds)
            {
                isMade = _orders[kind / OrderMoves.Kinds].Make((OrderMove)(kind % OrderMoves.Kinds), trial, elite);
            }
            else
            {
                var isMended = ChangeValues((ValueMove)(kind - (_orders.Length * OrderMoves.Kinds)), trial, elite);
                isMade = (isMended || draft >= MostDrafts || !CurrentFitness.IsFeasible) && !trial.SequenceEqual(_kept[Current]);
            }

            _selector.Add(kind, 0, isMade ? 0 : 1);
            isMade |= draft > 10 * MostDrafts;
        }

        return kind;
    }

    // Returns whether the constraints of the model hold.
    private bool ChangeValues(ValueMove move, Span<double> trial, ReadOnlySpan<double> elite)
    {
        _repair.Begin(_reading);
        _values.Make(move, trial, elite);
        var isMended = _repair.Mend(trial, _thermostat.Temperature);
        var fills = isMended && Random.Uniform() < Filling ? MostFills : 0;
        while (fills > 0 && _repair.Fill(trial))
        {
            fills--;
        }

        return isMended;
    }

    // The best of the acceptable trials, if any.
    private int? Choose(ReadOnlySpan<Fitness> fitness)
    {
        var temperature = _thermostat.Temperature;
        var scale = temperature > 0 ? 10 * temperature : 1;
        var (own, chosen, least) = (CurrentFitness.Cost + _penalties.Of(_outputs, scale), (int?)null, double.PositiveInfinity);
        for (var trial = 0; trial < fitness.Length; trial++)
        {
            var rise = fitness[trial].Cost + (fitness[trial].IsFeasible ? 0 : _penalties.Of(Answers.Row(trial), scale)) - own;

            // Where a point has no cost, only the ordering tells.
            rise = double.IsFinite(rise) ? rise : CurrentFitness.Beats(fitness[trial]) ? double.PositiveInfinity : 0;
            var isNeutral = Math.Abs(rise) <= 1e-12 * Math.Abs(own) || rise == 0;

            // Ever smaller steps of a continuous variable would drag the temperature down with them, so those only ever go downhill.
            var isWarm = rise > 0 && !isNeutral && double.IsFinite(rise) && ChangesGrid(_trials[trial]);
            if (isWarm && fitness[trial].Violation <= CurrentFitness.Violation)
            {
                _thermostat.Learn(rise);
            }

            if (isWarm)
            {
                _refiner?.Consider(_trials[trial], rise);
            }

            var size = temperature > 0 ? Math.Abs(rise) / temperature : double.PositiveInfinity;
            var isAcceptable = rise <= 0 || isNeutral || (isWarm && size < Hopeless && Random.Uniform() < Math.Exp(-size));
            _selector.Add(_moves[trial], isAcceptable && !isNeutral ? Math.Min(size, MostCredit) : 0);
            (chosen, least) = isAcceptable && rise < least ? (trial, rise) : (chosen, least);
        }

        return chosen;
    }

    private bool ChangesGrid(ReadOnlySpan<double> trial)
    {
        var i = 0;
        while (_hasContinuous && i < Box.Dimension && (Box.Step(i) == 0 || trial[i] == _kept[Current][i]))
        {
            i++;
        }

        return i < Box.Dimension;
    }

    private void Accept(ReadOnlySpan<Fitness> fitness, int trial)
    {
        _values.Take(_kept[Current], _trials[trial]);
        MakeCurrent(_trials[trial]);
        _kept.Fitness[Current] = fitness[trial];
        Answers.Row(trial).CopyTo(_outputs);
        Read(fitness, trial);
        if (_limits.Count > 0)
        {
            _model.Predict(_trials[trial], _predicted);
            _model.Check(_predicted, _reading);
        }
    }

    private double[] Read(ReadOnlySpan<Fitness> fitness, int trial)
    {
        Answers.Row(trial)[.._reading.Length].CopyTo(_reading);
        _reading[0] = fitness[trial].Cost;
        return _reading;
    }
}
