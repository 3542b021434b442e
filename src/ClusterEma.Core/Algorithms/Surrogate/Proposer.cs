using ClusterEma.Kernels;
using ClusterEma.Model;

namespace ClusterEma.Algorithms.Surrogate;

/// <summary>Answers a <see cref="Question"/> with a point that is on the grids, worth a call, and not known or asked for yet.</summary>
internal sealed class Proposer(
    AlgorithmSetup setup, Observations known, Features features, Neighbourhood neighbourhood, FailureModel failures, Generator random)
{
    private const int Starts = 20;
    private const int Roundings = 20;
    private const int MostDraws = 1000;

    // Sparse points, after DYCORS (Regis and Shoemaker 2013): how many are rated, the largest part of the variables that change, and
    // as parts of a range the size of a change and the distance from known points.
    private const int SparseDraws = 100;
    private const double MostChanged = 0.3;
    private const double SparseStep = 0.2;
    private const double SparseGap = 0.1;

    // As a part of the radius, the distance from known points below which a local one teaches nothing.
    private const double LocalGap = 1e-3;

    private readonly Box _box = setup.Box;
    private readonly bool _hasGrid = Enumerable.Range(0, setup.Box.Dimension).Any(i => setup.Box.Step(i) > 0);
    private readonly bool _hasContinuous = Enumerable.Range(0, setup.Box.Dimension).Any(i => setup.Box.Step(i) == 0);
    private readonly double[] _candidate = new double[setup.Box.Stride];
    private readonly double[] _relaxed = new double[setup.Box.Stride];
    private readonly double[] _normal = new double[features.Stride];
    private readonly double[] _offset = new double[features.Stride];
    private readonly double[] _encoded = new double[features.Stride];
    private readonly double[] _other = new double[features.Stride];

    // The batch, of which the row in question is the first that is not taken, and the rating of what that row holds.
    private Rows _batch = new(setup.Box, 0);
    private int _row;
    private Fitness _rating;

    public Acquisition Acquisition { get; } = new(setup, features, failures);

    /// <summary>By how much the predicted cost at the radius exceeded that of the centre on average, in the last local proposal.</summary>
    public double Rise { get; private set; }

    /// <summary>The lowest point of the trust region.</summary>
    public void Local(in Question question, Rows batch, int row)
    {
        (_batch, _row, _rating, Rise) = (batch, row, Fitness.Failed, 0);
        var (process, lowest, highest) = (question.Model.Process, double.PositiveInfinity, double.NegativeInfinity);
        var start = Fitness.Failed;
        known.Point(question.Centre).CopyTo(_relaxed);
        Acquisition.Rate(question, _relaxed);
        var atCentre = process.Mean(0);
        for (var draw = 0; draw < Starts; draw++)
        {
            DrawWithin(question, draw % 2 == 0 ? 1 : random.Uniform());
            var rating = Acquisition.Rate(question, _candidate);
            Rise += draw % 2 == 0 ? (process.Mean(0) - atCentre) / (Starts / 2) : 0;
            (lowest, highest) = (Math.Min(lowest, rating.Cost), Math.Max(highest, rating.Cost));
            if (rating.Beats(start))
            {
                start = rating;
                _candidate.CopyTo(_relaxed, 0);
            }

            Offer(question);
        }

        Refine(question, Math.Clamp(highest - lowest, 1e-30, 1e30));
        EnsureNew(question);
    }

    /// <summary>The point nearest to an observation that the model takes to be feasible. False where that is no new one.</summary>
    public bool Repair(in Question question, int index, Rows batch, int row)
    {
        known.Point(index).CopyTo(batch[row]);
        Acquisition.Descend(question with { IsRepair = true }, batch[row], 1, withGrids: false);
        return Admit(batch[row], batch, row);
    }

    /// <summary>The best of many points that differ from the centre in a few variables, and lie apart from all that are known.</summary>
    public void Sparse(in Question question, Rows batch, int row)
    {
        (_batch, _row, _rating) = (batch, row, Fitness.Failed);
        var chance = MostChanged * random.Uniform();
        for (var draw = 0; draw < SparseDraws; draw++)
        {
            DrawSparse(question, chance, SparseStep);
            features.Encode(_candidate, _encoded);
            if (!neighbourhood.IsNear(_encoded, question.Model.Points, SparseGap))
            {
                Offer(question);
            }
        }

        EnsureNew(question);

        // Another value on a grid needs other values of the continuous variables, above all under constraints.
        var moved = false;
        for (var i = 0; i < _box.Dimension; i++)
        {
            moved |= _box.Step(i) > 0 && batch[row][i] != known.Point(question.Centre)[i];
        }

        if (_hasContinuous && (moved || _rating.Violation > 0))
        {
            batch[row].CopyTo(_candidate);
            Acquisition.Descend(question, _candidate, 1, withGrids: false);
            Replace(question);
        }
    }

    /// <summary>Puts a point on the grids and inside the constraints that are checked first. False where it is still of no use.</summary>
    public bool Admit(Span<double> point, Rows batch, int taken)
    {
        for (var i = 0; i < _box.Dimension; i++)
        {
            point[i] = point[i] == _box.Lower[i] ? failures.Lower[i] : point[i] == _box.Upper[i] ? failures.Upper[i] : point[i];
            point[i] = _box.Snap(i, point[i]);
        }

        // Under noise another call of a known point tells something new.
        var isNew = setup.Precheck?.MoveInside(point) != false && (known.IsNoisy || known.IndexOf(point) < 0);
        for (var row = 0; isNew && row < taken; row++)
        {
            isNew = !batch[row].SequenceEqual(point);
        }

        return isNew;
    }

    private void Refine(in Question question, double range)
    {
        Acquisition.Descend(question, _relaxed, range, withGrids: true);
        PullBack(question, _relaxed, 1.2);
        _relaxed.CopyTo(_candidate, 0);
        if (_hasGrid)
        {
            Round(question);
            Acquisition.Descend(question, _candidate, range, withGrids: false);
        }

        Replace(question);
    }

    // Of the nearest point of the grids and some near it, the one that is rated best.
    private void Round(in Question question)
    {
        var best = Fitness.Failed;
        Span<double> chosen = _other.AsSpan(0, _box.Stride);
        _candidate.CopyTo(chosen);
        for (var draw = 0; draw < Roundings; draw++)
        {
            for (var i = 0; i < _box.Dimension; i++)
            {
                var jitter = draw == 0 || features.IsChoice(i) ? 0 : random.Uniform() - 0.5;
                _candidate[i] = _box.Snap(i, _relaxed[i] + (jitter * _box.Step(i)));
            }

            var rating = Acquisition.Rate(question, _candidate);
            if (rating.Beats(best) && (_hasContinuous || known.IndexOf(_candidate) < 0))
            {
                best = rating;
                _candidate.CopyTo(chosen);
            }
        }

        chosen.CopyTo(_candidate);
    }

    // The candidate takes the row whatever its rating, unless it would teach the model nothing.
    private void Replace(in Question question)
    {
        if (!Admit(_candidate, _batch, _row))
        {
            return;
        }

        var (metric, gap) = (question.Model.Process.Metric, LocalGap * question.Radius);
        features.Encode(_candidate, _encoded);
        var isApart = true;
        for (var index = Math.Max(0, known.Count - question.Model.Most); isApart && question.Optimism > 0 && index < known.Count; index++)
        {
            isApart = index == question.Centre || neighbourhood.Distance(metric, _encoded, known.Features(index)) > gap;
        }

        for (var row = 0; isApart && row < _row; row++)
        {
            features.Encode(_batch[row], _other);
            isApart = neighbourhood.Distance(metric, _encoded, _other) > 10 * gap;
        }

        if (isApart && neighbourhood.Distance(metric, _encoded, known.Features(question.Centre)) > 1e-5 * gap)
        {
            _rating = default;
            _candidate.CopyTo(_batch[_row]);
        }
    }

    private void Offer(in Question question)
    {
        if (Admit(_candidate, _batch, _row) && Acquisition.Rate(question, _candidate) is var rating && rating.Beats(_rating))
        {
            _rating = rating;
            _candidate.CopyTo(_batch[_row]);
        }
    }

    // Looks ever further for a point that is new. Where the grids have none left, the last draw has to do.
    private void EnsureNew(in Question question)
    {
        for (var draw = 0; draw < MostDraws && (_rating.IsFailed || draw % Starts != 0); draw++)
        {
            DrawSparse(question, (double)draw / MostDraws, 1e-3 * (1 + draw));
            Offer(question);
        }

        if (_rating.IsFailed)
        {
            _candidate.CopyTo(_batch[_row]);
        }
    }

    private void DrawWithin(in Question question, double part)
    {
        for (var feature = 0; feature < features.Count; feature++)
        {
            _normal[feature] = random.Normal();
        }

        question.Model.Process.Metric.Undo(_normal, _offset);
        var length = part * question.Radius / Math.Sqrt(Algebra.Dot(_normal, _normal));
        var centre = known.Point(question.Centre);
        for (var i = 0; i < _box.Dimension; i++)
        {
            var move = features.IsChoice(i) ? 0 : length * _offset[features.Of(i)];
            _candidate[i] = _box.Clamp(i, centre[i] + (move * _box.Width(i)));
        }

        // In a slanted region, a point that is clamped to the bounds may lie far outside.
        PullBack(question, _candidate, 1);
    }

    private void PullBack(in Question question, Span<double> point, double most)
    {
        features.Encode(point, _encoded);
        var distance = neighbourhood.Distance(question.Model.Process.Metric, _encoded, known.Features(question.Centre));
        var centre = known.Point(question.Centre);
        for (var i = 0; distance > most * question.Radius && i < _box.Dimension; i++)
        {
            point[i] = _box.Clamp(i, centre[i] + ((point[i] - centre[i]) * (most * question.Radius / distance)));
        }
    }

    private void DrawSparse(in Question question, double chance, double size)
    {
        known.Point(question.Centre).CopyTo(_candidate);
        var forced = random.Below(_box.Dimension);
        for (var i = 0; i < _box.Dimension; i++)
        {
            if (i != forced && random.Uniform() >= chance)
            {
                continue;
            }

            var move = size * random.Normal();
            move = Math.CopySign(Math.Max(Math.Abs(move), _box.Step(i) / _box.Width(i)), move);
            var place = features.IsChoice(i) ? random.Uniform() : Math.Abs(((_candidate[i] - _box.Lower[i]) / _box.Width(i)) + move);
            _candidate[i] = _box.Snap(i, _box.Lower[i] + ((place > 1 ? 2 - place : place) * _box.Width(i)));
        }
    }
}
