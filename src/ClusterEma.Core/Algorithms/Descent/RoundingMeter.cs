using ClusterEma.State;

namespace ClusterEma.Algorithms.Descent;

/// <summary>
/// Finds how coarsely a program rounds each of its residuals. All changes of a rounded number are multiples of its last digit, so that
/// digit is their greatest common divisor, whatever the residual's weight.
/// </summary>
internal sealed class RoundingMeter(int residuals)
{
    // A remainder below this part of the divisor is none.
    private const double Tolerance = 1e-3;

    // A divisor below this part of a change is too fine to matter, and to be found.
    private const double Finest = 1e-7;

    private const double NotRounded = -1;

    // 0 for a residual that has not changed yet.
    private readonly double[] _digits = new double[residuals];

    /// <summary>The length of the change in which each residual moves by its last digit. It may be too high after few changes.</summary>
    public double Length => Math.Sqrt(_digits.Sum(digit => digit > 0 ? digit * digit : 0));

    public void Clear() => Array.Clear(_digits);

    public void Observe(ReadOnlySpan<double> before, ReadOnlySpan<double> after)
    {
        for (var i = 0; i < _digits.Length; i++)
        {
            if (_digits[i] != NotRounded && Math.Abs(after[i] - before[i]) is > 0 and < double.PositiveInfinity and var change)
            {
                _digits[i] = Divisor(Math.Max(change, _digits[i]), Math.Min(change, _digits[i]));
            }
        }
    }

    public void Persist(Archive archive) => archive.Values<double>(_digits);

    // Euclid's algorithm. Its errors grow with each remainder, so the result is made to divide the larger number exactly.
    private static double Divisor(double larger, double smaller)
    {
        var (divisor, remainder) = (larger, smaller);
        for (var least = 0.0; remainder > least && divisor > Finest * larger; least = Tolerance * divisor)
        {
            (divisor, remainder) = (remainder, Math.Abs(Math.IEEERemainder(divisor, remainder)));
        }

        return divisor > Finest * larger ? larger / Math.Round(larger / divisor) : NotRounded;
    }
}
