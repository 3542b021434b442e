using ClusterEma.State;

namespace ClusterEma.Algorithms.Annealing;

/// <summary>
/// Holds the temperature where a wanted share of the worse trials is accepted, and lowers that share as the search goes on. It so needs to
/// know nothing of the cost's scale.
/// </summary>
/// <param name="evaluationsPerVariable">Those of one cooling. A short one has no time to recover from many worse trials.</param>
internal sealed class Thermostat(double evaluationsPerVariable)
{
    private const double FirstShare = 0.03;
    private const double LastShare = 0.003;
    private const double FullWarmth = 200;

    // How far one accepted trial lowers the temperature. Refused ones raise it, so that the two balance at the wanted share.
    private const double Gain = 0.01;

    private double _temperature;
    private double _share = FirstShare;
    private int _seen;

    /// <summary>0 until a trial has been worse.</summary>
    public double Temperature => _temperature;

    public double Share => _share;

    public void Cool(double progress) =>
        _share = Math.Min(1, evaluationsPerVariable / FullWarmth) * FirstShare * Math.Pow(LastShare / FirstShare, progress);

    /// <summary>Takes a trial that is worse by so much.</summary>
    public void Learn(double rise)
    {
        _temperature = _temperature > 0 ? _temperature : rise / -Math.Log(_share);
        var chance = rise > 20 * _temperature ? 0 : Math.Exp(-rise / _temperature);

        // Its first guess may be far out, so it corrects quickly at first.
        var gain = Math.Max(Gain, 5.0 / (10 + _seen));
        _seen += chance > 0 && _seen < 1000 ? 1 : 0;
        _temperature = Math.Clamp(_temperature * (1 + (gain * (_share - chance))), 1e-150, 1e150);
    }

    public void Persist(Archive archive)
    {
        archive.Value(ref _temperature);
        archive.Value(ref _share);
        archive.Value(ref _seen);
    }
}
