using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Surrogate;

/// <summary>
/// Under noise, how many calls each point gets. While the cost's rise within the trust region stands out of the noise, one is enough.
/// After that a model of a few hundred points can use a larger budget only through their means.
/// </summary>
internal sealed class Averaging(AlgorithmSetup setup)
{
    public const int MostCalls = 256;

    // In standard deviations of the noise: below the first rise slopes drown, and below the second repeats are worth their calls.
    private const double Drowning = 4;
    private const double Blurring = 12;

    // Repeats leave room for at least so many more points, or are this part of the calls so far.
    private const double PointsLeft = 80;
    private const double PartOfSpent = 1 / 200.0;

    private readonly double[] _mean = new double[setup.Limits.Layout.Width];
    private double _wanted = 1;
    private int _calls = 1;
    private bool _isDrowned;

    /// <summary>Of each point of the batch under way.</summary>
    public int Calls { get => _calls; set => _calls = value; }

    /// <summary>Whether the trust region has become too small to show a slope.</summary>
    public bool IsDrowned => _isDrowned;

    public bool IsBlurred => _isDrowned || _wanted > 1;

    /// <summary>Returns the calls that a point should get. They change gradually, since one fit may misjudge the noise.</summary>
    public int Review(double rise, double noise, long spent)
    {
        var most = Math.Max((setup.Horizon.Evaluations - spent) / PointsLeft, spent * PartOfSpent);
        _isDrowned = rise < Drowning * noise;
        _wanted = Math.Clamp(Math.Min(_wanted * (rise < Blurring * noise ? 1.3 : 0.7), most), 1, MostCalls);
        return (int)_wanted;
    }

    /// <summary>Turns each of the batch's first points into <see cref="Calls"/> rows that all but equal it.</summary>
    public void Spread(Rows batch, int points)
    {
        for (var call = (points * _calls) - 1; _calls > 1 && call > 0; call--)
        {
            batch[call / _calls].CopyTo(batch[call]);
            NoiseCheck.Nudge(setup.Box, batch[call], call % _calls);
        }
    }

    /// <summary>Adds the mean of those of a point's calls that worked, and returns as <see cref="Observations.Add"/> does.</summary>
    public int Observe(Observations known, ReadOnlySpan<double> point, ReadOnlySpan<Fitness> fitness, in Outputs answers)
    {
        var (worked, cost) = (0, 0.0);
        for (var call = 0; fitness.Length > 1 && call < fitness.Length; call++)
        {
            if (double.IsFinite(fitness[call].Cost))
            {
                worked++;
                cost += (fitness[call].Cost - cost) / worked;
                for (var i = 0; i < _mean.Length; i++)
                {
                    _mean[i] = worked == 1 ? answers.Row(call)[i] : _mean[i] + ((answers.Row(call)[i] - _mean[i]) / worked);
                }
            }
        }

        return worked == 0
            ? known.Add(point, answers.Row(0), fitness[0])
            : known.Add(point, _mean, new Fitness(cost, setup.Limits.ViolationIn(_mean)), worked);
    }

    public void Persist(Archive archive)
    {
        archive.Value(ref _wanted);
        archive.Value(ref _calls);
        archive.Value(ref _isDrowned);
    }
}
