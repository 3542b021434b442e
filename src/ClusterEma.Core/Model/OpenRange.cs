namespace ClusterEma.Model;

/// <summary>
/// The coordinate of a variable that lacks a bound. It runs from about -1 to 1 and is 0 at the start. Half of it lies within a factor of
/// 2.4 of the start, a twentieth has the other sign, and its ends reach 1e16 times as far.
/// </summary>
internal sealed class OpenRange
{
    private const double Steepness = 1.5;
    private const double Farthest = 25;

    private readonly double _start;
    private readonly double _atStart;

    public OpenRange(double start, double min, double max)
    {
        (_start, Unit) = (start, start == 0 ? 1 : Math.Max(Math.Abs(start) / 10, 1e-300));
        _atStart = Math.Asinh(start / Unit);
        (Min, Max) = (Math.Max(min, At(-Farthest)), Math.Min(max, At(Farthest)));
        (Lower, Upper) = Min < Max ? (Encode(Min), Encode(Max)) : default;
    }

    public double Start => _start;

    /// <summary>The size below which it runs evenly through 0.</summary>
    public double Unit { get; }

    /// <summary>The least value that it reaches.</summary>
    public double Min { get; }

    public double Max { get; }

    public double Lower { get; }

    public double Upper { get; }

    public double Decode(double coordinate) =>
        coordinate <= Lower ? Min : coordinate >= Upper ? Max : coordinate == 0 ? _start
        : Math.Clamp(At(coordinate / Math.Sqrt((1 - coordinate) * (1 + coordinate))), Min, Max);

    public double Encode(double value) =>
        (Math.Asinh(Math.Clamp(value, Min, Max) / Unit) - _atStart) / Steepness is var far ? far / Math.Sqrt(1 + (far * far)) : 0;

    private double At(double far) => Math.Clamp(Unit * Math.Sinh(_atStart + (Steepness * far)), -1e300, 1e300);
}
