using System.Globalization;

namespace ClusterEma.Cluster.Service;

/// <summary>
/// Names how this machine rounds the math functions. .NET takes them from the C library, whose last bit depends on its version and on
/// whether the processor has fused multiply-add. One such bit sends a search another way.
/// </summary>
internal static class Arithmetic
{
    /// <summary>Set to 1, it lets a stored run go on although it was begun with other arithmetic.</summary>
    public const string Override = "EMA_ALLOW_OTHER_ARITHMETIC";

    /// <summary>Why two fingerprints differ, for messages.</summary>
    public const string Cause =
        "exp, log, sin or pow round differently, as they do with another C library or on a processor without FMA";

    // With and without FMA, glibc 2.36 differs at only one to seven arguments in 8192, depending on the function.
    private const int Probes = 16_384;

    /// <summary>A fingerprint of the functions' values. Stored runs carry it, so the probes must never change.</summary>
    public static string Id { get; } = Fingerprint();

    /// <summary>Refuses to go on with a run whose result would be neither machine's. Null stands for a run that does not say.</summary>
    public static void CheckResume(string runId, string? begunWith)
    {
        if (begunWith is not null && begunWith != Id && Environment.GetEnvironmentVariable(Override) != "1")
        {
            throw new InputException(
                $"The run '{runId}' was begun with arithmetic {begunWith}, and the machine that would go on has {Id}: {Cause}. "
                + $"Resume it on a machine like the first, or set {Override}=1 on this one and accept a result that the seed "
                + "may not repeat.");
        }
    }

    private static string Fingerprint()
    {
        const ulong GoldenRatio = 0x9E3779B97F4A7C15;
        const ulong Prime = 0x100000001B3;

        var hash = 0UL;
        for (var i = 1UL; i <= Probes; i++)
        {
            // Evenly spread over (0, 1) by exact operations. No argument gives NaN, whose bits vary between processors.
            var unit = ((i * GoldenRatio) >> 11) / (double)(1UL << 53);
            var (positive, signed) = (16 * unit, (32 * unit) - 16);
            ReadOnlySpan<double> values =
            [
                Math.Exp(signed), Math.Log(positive), Math.Log2(positive), Math.Log10(positive), Math.Pow(positive, signed),
                Math.Cbrt(signed), Math.Sin(signed), Math.Cos(signed), Math.Tan(signed), Math.Asin(unit), Math.Acos(unit),
                Math.Atan(signed), Math.Atan2(signed, unit), Math.Sinh(signed), Math.Cosh(signed), Math.Tanh(unit),
                Math.Asinh(signed), Math.Acosh(1 + positive), Math.Atanh(unit),
            ];
            foreach (var value in values)
            {
                hash = ulong.RotateLeft((hash ^ BitConverter.DoubleToUInt64Bits(value)) * Prime, 29);
            }
        }

        return (hash >> 24).ToString("x10", CultureInfo.InvariantCulture);
    }
}
