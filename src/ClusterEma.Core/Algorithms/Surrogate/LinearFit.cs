using ClusterEma.Kernels;

namespace ClusterEma.Algorithms.Surrogate;

/// <summary>
/// Finds the outputs that are exactly linear, as many constraints are. A prior that suits the other outputs would only approximate them.
/// </summary>
internal sealed class LinearFit(int features, int outputs)
{
    // What may be left of values of about 1, as a root mean square.
    private const double Precision = 1e-9;

    // Points beyond those that any plane fits.
    private const int Spare = 3;

    private readonly int _stride = Lanes.Padded(features + 1);
    private readonly Cholesky _factor = new(features + 1);
    private readonly double[] _normal = new double[(features + 1) * Lanes.Padded(features + 1)];
    private readonly double[] _row = new double[Lanes.Padded(features + 1)];
    private readonly double[] _correction = new double[Lanes.Padded(features + 1)];

    // For each output its slopes and then its level; all 0 where it is not linear.
    private readonly double[] _planes = new double[outputs * Lanes.Padded(features + 1)];

    public ReadOnlySpan<double> Slopes(int output) => _planes.AsSpan(output * _stride, features);

    public double At(int output, ReadOnlySpan<double> place) => Algebra.Dot(Plane(output), Extended(place));

    /// <summary>Takes the points, which are padded rows.</summary>
    public void Factor(ReadOnlySpan<double> places, int count)
    {
        Array.Clear(_normal);
        for (var point = 0; point < count; point++)
        {
            var row = Extended(places[(point * Lanes.Padded(features))..]);
            for (var i = 0; i <= features; i++)
            {
                Algebra.Mix(_normal.AsSpan(i * _stride, _stride), 1, row[i], row);
            }
        }

        // Points often lie in a plane themselves: on a bound, on an equality, or at one value of a choice.
        for (var i = 0; i <= features; i++)
        {
            _normal[(i * _stride) + i] = (_normal[(i * _stride) + i] * (1 + 1e-13)) + 1e-13;
        }

        _factor.Factor(_normal);
    }

    /// <summary>Returns whether a plane holds all the values.</summary>
    public bool Fit(int output, ReadOnlySpan<double> places, ReadOnlySpan<double> values)
    {
        var squares = 0.0;
        var plane = Plane(output);
        plane.Clear();

        // The second pass removes the rounding of the first, and the third sees what is left.
        for (var pass = 0; pass < 3 && values.Length >= features + 1 + Spare; pass++)
        {
            Array.Clear(_correction);
            squares = 0;
            for (var point = 0; point < values.Length; point++)
            {
                var rest = values[point] - At(output, places[(point * Lanes.Padded(features))..]);
                Algebra.Mix(_correction, 1, rest, _row);
                squares += rest * rest;
            }

            _factor.Solve(_correction);
            Algebra.Mix(plane, 1, 1, _correction);
        }

        var isLinear = values.Length >= features + 1 + Spare && squares <= Precision * Precision * values.Length;
        if (!isLinear)
        {
            plane.Clear();
        }

        return isLinear;
    }

    private Span<double> Plane(int output) => _planes.AsSpan(output * _stride, _stride);

    private double[] Extended(ReadOnlySpan<double> place)
    {
        place[..features].CopyTo(_row);
        _row[features] = 1;
        return _row;
    }
}
