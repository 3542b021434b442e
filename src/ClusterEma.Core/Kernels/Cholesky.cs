using static ClusterEma.Kernels.Lanes;

namespace ClusterEma.Kernels;

/// <summary>The upper triangular U with UᵀU equal to a symmetric positive definite matrix.</summary>
internal sealed class Cholesky(int size)
{
    // Rounding can make a pivot of a nearly singular matrix negative; it is raised to this part of its diagonal entry.
    private const double LeastPivot = 1e-15;

    private readonly int _stride = Padded(size);
    private readonly double[] _column = new double[size];

    public double[] Rows { get; } = new double[size * Padded(size)];

    /// <summary>False where a pivot had to be raised.</summary>
    public bool Factor(ReadOnlySpan<double> matrix)
    {
        var isDefinite = true;
        for (var i = 0; i < size; i++)
        {
            var row = Row(i);
            matrix.Slice(i * _stride, _stride).CopyTo(row);
            for (var k = 0; k < i; k++)
            {
                _column[k] = -Rows[(k * _stride) + i];
            }

            var least = Math.Max(LeastPivot * row[i], 1e-300);
            Algebra.AddCombination(row, _column.AsSpan(0, i), Rows);
            isDefinite &= row[i] > least;
            row[i] = row[i] > least ? row[i] : least;
            row[..i].Clear();
            Algebra.Mix(row, 1 / Math.Sqrt(row[i]), 0, row);
        }

        return isDefinite;
    }

    /// <summary>target = Uᵀz.</summary>
    public void Apply(ReadOnlySpan<double> z, Span<double> target)
    {
        target.Clear();
        Algebra.AddCombination(target, z[..size], Rows);
    }

    /// <summary>Replaces y by the z with Uᵀz = y.</summary>
    public void Undo(Span<double> y)
    {
        for (var i = 0; i < size; i++)
        {
            var z = y[i] / Rows[(i * _stride) + i];
            var from = i & -Width;
            Algebra.Mix(y[from..], 1, -z, Row(i)[from..]);
            y[i] = z;
        }
    }

    /// <summary>Replaces b by the x with UᵀUx = b.</summary>
    public void Solve(Span<double> b)
    {
        Undo(b);
        for (var i = size - 1; i >= 0; i--)
        {
            var own = b[i];
            b[i] = 0;
            b[i] = (own - Algebra.Dot(Row(i), b)) / Rows[(i * _stride) + i];
        }
    }

    private Span<double> Row(int i) => Rows.AsSpan(i * _stride, _stride);
}
