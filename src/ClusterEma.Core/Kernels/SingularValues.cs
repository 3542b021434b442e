namespace ClusterEma.Kernels;

/// <summary>
/// The singular value decomposition of a few columns, by rotating pairs until all are orthogonal (Hestenes 1958). The columns are scaled
/// to length 1 first, so that their units do not decide which combinations count as nothing.
/// </summary>
internal sealed class SingularValues
{
    private const int MostSweeps = 60;

    private readonly double[][] _rotated;
    private readonly double[][] _directions;
    private readonly double[] _lengths;
    private readonly double[] _squares;
    private readonly double _least;

    /// <param name="columns">Of equal length.</param>
    /// <param name="least">The singular value below which a combination of them counts as nothing.</param>
    public SingularValues(IReadOnlyList<double[]> columns, double least)
    {
        _rotated = [.. columns.Select(Padded)];
        (_lengths, _least) =
            (Array.ConvertAll(_rotated, column => Math.Sqrt(Algebra.Dot(column, column)) is > 0 and var own ? own : 1), least);
        _directions = [.. columns.Select((_, k) => Padded([.. columns.Select((_, other) => other == k ? 1.0 : 0)]))];
        foreach (var (column, length) in _rotated.Zip(_lengths))
        {
            Algebra.Mix(column, 1 / length, 0, column);
        }

        for (var sweep = 0; sweep < MostSweeps && Sweep(); sweep++)
        {
        }

        _squares = Array.ConvertAll(_rotated, column => Algebra.Dot(column, column));
    }

    public int Rank => Seen.Count();

    /// <summary>The combinations of the scaled columns that come to nothing, each of length 1.</summary>
    public IEnumerable<double[]> Nothings => Enumerable.Range(0, _squares.Length).Except(Seen).Select(k => _directions[k]);

    private IEnumerable<int> Seen => Enumerable.Range(0, _squares.Length).Where(k => _squares[k] > _least * _least);

    public double Length(int column) => _lengths[column];

    /// <summary>An entry of the pseudo-inverse of the columns' products.</summary>
    public double Inverse(int a, int b) => Seen.Sum(k => _directions[k][a] * _directions[k][b] / _squares[k]) / _lengths[a] / _lengths[b];

    /// <summary>The multiples of the columns whose sum comes nearest to the target.</summary>
    public double[] Solve(double[] target)
    {
        var (padded, sum) = (Padded(target), Padded(new double[_lengths.Length]));
        foreach (var k in Seen)
        {
            Algebra.Mix(sum, 1, Algebra.Dot(_rotated[k], padded) / _squares[k], _directions[k]);
        }

        return [.. _lengths.Select((length, k) => sum[k] / length)];
    }

    private static double[] Padded(double[] numbers) => [.. numbers, .. new double[Lanes.Padded(numbers.Length) - numbers.Length]];

    private static void Rotate(double[] a, double[] b, double cosine, double sine)
    {
        for (var i = 0; i < a.Length; i++)
        {
            (a[i], b[i]) = ((cosine * a[i]) - (sine * b[i]), (sine * a[i]) + (cosine * b[i]));
        }
    }

    private bool Sweep()
    {
        var hasTurned = false;
        for (var p = 0; p < _rotated.Length; p++)
        {
            for (var q = p + 1; q < _rotated.Length; q++)
            {
                var (a, b) = (_rotated[p], _rotated[q]);
                var (aa, bb, ab) = (Algebra.Dot(a, a), Algebra.Dot(b, b), Algebra.Dot(a, b));
                if (Math.Abs(ab) > 1e-13 * Math.Sqrt(aa * bb) && Math.Min(aa, bb) > 1e-30)
                {
                    var ratio = (bb - aa) / (2 * ab);
                    var tangent = (ratio < 0 ? -1 : 1) / (Math.Abs(ratio) + Math.Sqrt(1 + (ratio * ratio)));
                    var cosine = 1 / Math.Sqrt(1 + (tangent * tangent));
                    Rotate(a, b, cosine, cosine * tangent);
                    Rotate(_directions[p], _directions[q], cosine, cosine * tangent);
                    hasTurned = true;
                }
            }
        }

        return hasTurned;
    }
}
