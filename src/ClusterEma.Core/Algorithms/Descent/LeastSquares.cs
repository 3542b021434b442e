using ClusterEma.Kernels;
using ClusterEma.Model;
using ClusterEma.State;
using static ClusterEma.Algorithms.Descent.LevenbergMarquardt;

namespace ClusterEma.Algorithms.Descent;

/// <summary>
/// <see cref="LevenbergMarquardt"/> from one start after another. A model's parameters are seldom known to better than their order of
/// magnitude, so starts are drawn by factors: afresh, or from where an earlier descent ended. Each is the best of a small batch.
/// </summary>
internal sealed class LeastSquares : Algorithm
{
    public const int MostVariables = 100;

    /// <summary>The most slopes that it holds: residuals times variables.</summary>
    public const int MostSlopes = 4_000_000;

    private const int Elites = 8;
    private const int Starts = 8;

    // A descent that is behind the best goes on only while so many more steps, at its latest pace, would catch up.
    private const int Patience = 100;
    private const int StepsPerCheck = 5;

    // How many powers of ten below its bounds a fresh start may lie.
    private const double Decades = 4.5;

    private readonly LevenbergMarquardt _descent;
    private readonly Rows _elites;
    private readonly Rows _starts;
    private bool _isChoosing;
    private long _checkAt;
    private double _sumAtCheck = double.PositiveInfinity;

    /// <param name="setup">Its start, if it has one, is the best point so far.</param>
    /// <param name="isStartReached">Whether a descent has ended there. Otherwise the first begins there.</param>
    public LeastSquares(AlgorithmSetup setup, bool isStartReached)
        : base(setup)
    {
        (_descent, _elites, _starts) = (new LevenbergMarquardt(setup), new Rows(Box, Elites), new Rows(Box, Starts));
        if (isStartReached && setup.Start is { } best)
        {
            Keep(best.Point, new(best.Outputs.Skip(setup.Limits.Layout.FirstResidual).Sum(residual => residual * residual), 0));
        }
        else if (setup.Start is { } start)
        {
            // A point whose value the user knew is answered without residuals, so the descent begins beside it.
            start.Point.CopyTo(_starts[0]);
            _ = !double.IsNaN(start.Outputs.LastOrDefault()) || NoiseCheck.Nudge(Box, _starts[0]);
            _descent.StartAt(_starts[0]);
        }
    }

    public override Points Asked => _isChoosing ? _starts.First(_starts.Size) : _descent.Asked;

    private double Least => _elites.Fitness[_elites.Best()].Cost;

    public override void Welcome(Evaluated migrant)
    {
    }

    public override void Persist(Archive archive)
    {
        base.Persist(archive);
        archive.Value(ref _isChoosing);
        archive.Value(ref _checkAt);
        archive.Value(ref _sumAtCheck);
        _elites.Persist(archive);
        _starts.Persist(archive);
        _descent.Persist(archive);
    }

    protected override void Propose()
    {
        if (!_isChoosing && !_descent.IsFinished && !IsHopeless() && !_descent.WouldTie(Least))
        {
            return;
        }

        if (!_isChoosing && Spent > 0)
        {
            Keep(_descent.Reached, new Fitness(_descent.Sum, 0));
        }

        var (parent, isFresh) = (Random.Below(2) == 0 ? _elites.Best() : Random.Below(Elites), Random.Below(2) == 0);
        var level = Decades * Random.Uniform();
        for (var start = 0; start < _starts.Size; start++)
        {
            if (isFresh || _elites.Fitness[parent].IsFailed)
            {
                Draw(_starts[start], level);
            }
            else
            {
                Vary(_starts[start], parent);
            }
        }

        _isChoosing = true;
    }

    protected override void Learn(ReadOnlySpan<Fitness> fitness)
    {
        if (!_isChoosing)
        {
            _descent.Tell(fitness, Answers);
            return;
        }

        fitness.CopyTo(_starts.Fitness);
        if (_starts.Best() is var best && double.IsFinite(fitness[best].Cost))
        {
            _descent.StartAt(_starts[best]);
            (_isChoosing, _checkAt, _sumAtCheck) = (false, Spent + (StepsPerCheck * (Box.Dimension + 2)), double.PositiveInfinity);
        }
    }

    private bool IsHopeless()
    {
        if (Spent < _checkAt)
        {
            return false;
        }

        var (sum, best) = (_descent.Sum, Least);
        var pace = Math.Log(_sumAtCheck / sum) / StepsPerCheck;
        (_checkAt, _sumAtCheck) = (Spent + (StepsPerCheck * (Box.Dimension + 2)), sum);
        return sum > best ? pace * Patience < Math.Log(sum / best) : pace < 1e-9;
    }

    // Descents that end with the same sum have found the same optimum, or the same plateau.
    private void Keep(ReadOnlySpan<double> point, Fitness end)
    {
        var slot = Array.FindIndex(_elites.Fitness, elite => !elite.IsFailed && elite.IsCloseTo(end, 1e-3)) is >= 0 and var same
            ? same
            : _elites.Worst();
        if (double.IsFinite(end.Cost) && end.Beats(_elites.Fitness[slot]))
        {
            _elites.Set(slot, point, end);
        }
    }

    private void Draw(Span<double> point, double level)
    {
        Moves.Scatter(point, Box.Lower, Box.Upper, Random);
        var spread = 1.5 * Random.Uniform();
        for (var i = 0; i < Box.Dimension; i++)
        {
            point[i] = Shrunk(i, point[i], level + (spread * Random.Normal()));
        }
    }

    // A coordinate so many powers of ten nearer to 0, where the bounds let it.
    private double Shrunk(int i, double x, double decades) =>
        Box.Step(i) == 0 && !Box.OpenRanges.ContainsKey(i) && x * Math.Pow(10, -Math.Max(0, decades)) is var small
            && Box.Clamp(i, small) == small
            ? small
            : x;

    private void Vary(Span<double> point, int parent)
    {
        _elites[parent].CopyTo(point);
        do
        {
            var i = Random.Below(Box.Dimension);
            var value = ValueOf(Box, i, point[i]);
            point[i] = (Box.Step(i) > 0 ? 0 : Random.Below(4)) switch
            {
                0 => Shrunk(i, Box.Lower[i] + (Random.Uniform() * Box.Width(i)), Decades * Random.Uniform()),
                1 => CoordinateOf(Box, i, -value),
                _ => CoordinateOf(Box, i, value * Math.Exp(2 * Random.Uniform() * Random.Normal())),
            };
        }
        while (Random.Uniform() < 0.6);
    }
}
