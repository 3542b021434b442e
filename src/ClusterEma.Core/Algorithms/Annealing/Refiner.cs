using ClusterEma.Algorithms.Descent;
using ClusterEma.Algorithms.Evolution;
using ClusterEma.Kernels;
using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Annealing;

/// <summary>
/// Descends in the continuous variables of a point whose discrete ones are new. Until then such a point looks worse than it is, beside one
/// that has been refined. So it takes the current point, or else the most promising of the trials that were refused. A descent that cannot
/// reach the best cost is given up.
/// </summary>
internal sealed class Refiner
{
    // Of all evaluations.
    private const double Share = 0.4;

    // How many of the latest assignments it does not refine again.
    private const int Remembered = 16;

    private readonly Box _box;
    private readonly Sqp _descent;

    // The best point of the descent under way, and between two the most promising trial.
    private readonly Rows _reached;
    private readonly ulong[] _refined = new ulong[Remembered];
    private readonly long _longest;
    private long _spent;
    private long _end;
    private int _next;
    private double _leastRise = double.PositiveInfinity;

    private Refiner(AlgorithmSetup setup, int continuous) =>
        (_box, _descent, _reached, _longest) = (setup.Box, new Sqp(setup), new Rows(setup.Box, 1), (20L + continuous) * (continuous + 8));

    public Points Asked => _descent.Asked;

    public ReadOnlySpan<double> Point => _reached[0];

    public Fitness Reached => _reached.Fitness[0];

    /// <summary>Null where there is nothing for a descent, or too much.</summary>
    public static Refiner? For(AlgorithmSetup setup) =>
        Enumerable.Range(0, setup.Box.Dimension).Count(i => setup.Box.Step(i) == 0) is > 0 and <= CmaStart.LargestFull and var continuous
        && setup.Limits.Count <= Sqp.MostConstraints && setup.Settings["sqp"] != 0 ? new(setup, continuous) : null;

    /// <summary>Takes a trial that is worse than the current point by so much.</summary>
    public void Consider(ReadOnlySpan<double> trial, double rise)
    {
        if (rise < _leastRise && IsNew(trial))
        {
            trial.CopyTo(_reached[0]);
            _leastRise = rise;
        }
    }

    public bool TryStart(ReadOnlySpan<double> current, Fitness best, long spentInAll)
    {
        var point = _spent > Share * spentInAll ? [] : IsNew(current) ? current : double.IsFinite(_leastRise) ? _reached[0] : [];
        if (!point.IsEmpty)
        {
            (_refined[_next], _next) = (Assignment(point), (_next + 1) % Remembered);
            (_end, _reached.Fitness[0], _leastRise) = (_spent + _longest, Fitness.Failed, double.PositiveInfinity);
            _descent.StartAt(point, best.IsFeasible ? best.Cost : double.PositiveInfinity);
        }

        return !point.IsEmpty;
    }

    public void Ask() => _descent.Ask();

    /// <summary>Returns whether the descent is over.</summary>
    public bool Tell(ReadOnlySpan<Fitness> fitness, in Outputs answers)
    {
        _reached.KeepBest(Asked, fitness);
        _spent += fitness.Length;
        _descent.Tell(fitness, answers);
        return _descent.IsFinished || _spent >= _end;
    }

    public void Persist(Archive archive)
    {
        archive.Value(ref _spent);
        archive.Value(ref _end);
        archive.Value(ref _next);
        archive.Value(ref _leastRise);
        archive.Values<ulong>(_refined);
        _reached.Persist(archive);
        _descent.Persist(archive);
    }

    private bool IsNew(ReadOnlySpan<double> point) => !_refined.Contains(Assignment(point));

    // A hash of the discrete variables.
    private ulong Assignment(ReadOnlySpan<double> point)
    {
        var hash = 1UL;
        for (var i = 0; i < _box.Dimension; i++)
        {
            hash = _box.Step(i) > 0 ? Generator.Derive(hash, BitConverter.DoubleToUInt64Bits(point[i])) : hash;
        }

        return hash;
    }
}
