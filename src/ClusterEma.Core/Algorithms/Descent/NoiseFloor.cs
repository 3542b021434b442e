using ClusterEma.Kernels;
using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Descent;

/// <summary>
/// Measures by how much rounding or noise blurs the cost and each constraint. Along a very short line anything smooth is a cubic, so what
/// a cubic leaves is the floor (after Moré and Wild 2011). Where rounding hides every change, a longer line follows.
/// </summary>
internal sealed class NoiseFloor(AlgorithmSetup setup, int[] free)
{
    public const int Points = 8;

    // Lengths of the line, as parts of each variable's size.
    private const double Shortest = 1e-7;
    private const double Longest = 0.1;
    private const double Growth = 30;

    // A floor matters above this part of the change along the shortest line, and above what doubles themselves round away.
    private const double LeastPart = 1e-3;
    private const double Rounding = 1e-12;

    private const int Coefficients = 4;

    // Unevenly spaced, so that rounding errors cannot repeat along the line.
    private static readonly double[] Places = [0, 0.11, 0.27, 0.41, 0.58, 0.71, 0.87, 1];

    // For the cost and each constraint. NaN while it is being measured.
    private readonly double[] _floors = new double[setup.Limits.Layout.FirstSize];
    private readonly double[] _basis = new double[Coefficients * Points];
    private double _length;

    public bool IsMeasuring => _length > 0;

    /// <summary>Whether any floor is too high for the smallest differences.</summary>
    public bool IsRough => _floors.AsSpan().ContainsAnyExcept(0);

    /// <summary>A standard deviation, or 0 where it does not matter. Output 0 is the cost.</summary>
    public double this[int output] => _floors[output];

    public void Begin()
    {
        Array.Fill(_floors, double.NaN);
        _length = Shortest;
    }

    /// <summary>The line begins a little beside the point, which may lie on a kink.</summary>
    public void Propose(ReadOnlySpan<double> point, Rows trials, Generator random)
    {
        var box = setup.Box;
        for (var row = 0; row < Points; row++)
        {
            point.CopyTo(trials[row]);
        }

        foreach (var i in free)
        {
            var size = Math.Clamp(Math.Abs(point[i]), 0.1 * box.Width(i), box.Width(i)) * _length * (0.2 + (0.8 * random.Uniform()));
            size = box.Upper[i] - point[i] >= point[i] - box.Lower[i] ? size : -size;
            for (var row = 0; row < Points; row++)
            {
                trials[row][i] = box.Clamp(i, point[i] + ((0.5 + Places[row]) * size));
            }
        }
    }

    public void Learn(ReadOnlySpan<Fitness> fitness, in Outputs answers)
    {
        var (isLast, worked) = (_length * Growth > Longest, Orthonormalize(fitness));
        Span<double> values = stackalloc double[Points];
        for (var output = 0; output < _floors.Length; output++)
        {
            var (first, ties, low, high) = (double.NaN, 0, double.PositiveInfinity, double.NegativeInfinity);
            for (var (row, last) = (0, double.NaN); row < Points; row++)
            {
                var value = !double.IsFinite(fitness[row].Cost) ? double.NaN : output == 0 ? fitness[row].Cost : answers.Row(row)[output];
                first = double.IsNaN(first) ? value : first;
                values[row] = double.IsNaN(value) ? 0 : value - first;
                (ties, last) = (ties + (value == last ? 1 : 0), double.IsNaN(value) ? last : value);
                (low, high) = (Math.Min(low, values[row]), Math.Max(high, values[row]));
            }

            if (double.IsNaN(_floors[output]) && (isLast || worked <= Coefficients || ties < worked / 2))
            {
                var floor = worked > Coefficients ? Residual(values) / Math.Sqrt(worked - Coefficients) : 0;
                var matters = floor > LeastPart * (high - low) * Shortest / _length && floor > Rounding * Math.Abs(first);
                _floors[output] = matters && double.IsFinite(floor) ? floor : 0;
            }
        }

        _length = Array.Exists(_floors, double.IsNaN) ? _length * Growth : 0;
    }

    public void Persist(Archive archive)
    {
        archive.Values<double>(_floors);
        archive.Value(ref _length);
    }

    // Makes a basis of the cubics over the points that have a value, and returns their number.
    private int Orthonormalize(ReadOnlySpan<Fitness> fitness)
    {
        var worked = 0;
        for (var power = 0; power < Coefficients; power++)
        {
            var vector = _basis.AsSpan(power * Points, Points);
            for (var row = 0; row < Points; row++)
            {
                vector[row] = !double.IsFinite(fitness[row].Cost) ? 0 : power == 0 ? 1 : _basis[((power - 1) * Points) + row] * Places[row];
                worked += power == 0 ? (int)vector[row] : 0;
            }

            Algebra.Mix(vector, 1 / Math.Max(Residual(vector, power), 1e-100), 0, vector);
        }

        return worked;
    }

    // Takes the first vectors of the basis out of the values, and returns the length of what is left.
    private double Residual(Span<double> values, int vectors = Coefficients)
    {
        for (var power = 0; power < vectors; power++)
        {
            var vector = _basis.AsSpan(power * Points, Points);
            Algebra.Mix(values, 1, -Algebra.Dot(values, vector), vector);
        }

        return Math.Sqrt(Algebra.Dot(values, values));
    }
}
