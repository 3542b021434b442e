using static ClusterEma.Kernels.Lanes;

namespace ClusterEma.Kernels;

/// <summary>
/// The lower triangular T with TᵀT equal to the inverse of a symmetric positive definite matrix, which is given a row at a time.
/// Vectors are padded, with zeros after <see cref="Count"/>.
/// </summary>
internal sealed class InverseFactor(int capacity)
{
    // Rounding can make a pivot of a nearly singular matrix negative. It is raised to this part of its diagonal entry, and to this
    // multiple of the error that it shows, or later rows would magnify that error until they overflow.
    private const double LeastPivot = 1e-13;
    private const double ErrorMargin = 1000;
    private const int Panel = 4 * Width;

    private readonly int _stride = Padded(capacity);
    private readonly double[] _rows = new double[Padded(capacity) * Padded(capacity)];
    private readonly double[] _columns = new double[Padded(capacity) * Padded(capacity)];
    private readonly double[] _whitened = new double[Padded(capacity)];

    public int Count { get; private set; }

    public void Clear()
    {
        _rows.AsSpan(0, Count * _stride).Clear();
        _columns.AsSpan(0, Count * _stride).Clear();
        Count = 0;
    }

    /// <summary>Adds the matrix's next row: its entries before the diagonal, and the one on it.</summary>
    public void Append(ReadOnlySpan<double> entries, double diagonal)
    {
        var whitened = _whitened.AsSpan(0, Padded(Count));
        Whiten(entries, whitened);
        var pivot = diagonal - Algebra.Dot(whitened, whitened);
        pivot = Math.Max(Math.Max(pivot, -ErrorMargin * pivot), LeastPivot * diagonal);
        var row = _rows.AsSpan(Count * _stride, Padded(Count + 1));
        Finish(whitened, row[..whitened.Length]);
        row[Count] = -1;
        Algebra.Mix(row, -1 / Math.Sqrt(pivot), 0, row);
        for (var k = 0; k <= Count; k++)
        {
            _columns[(k * _stride) + Count] = row[k];
        }

        Count++;
    }

    /// <summary>target = T·b.</summary>
    public void Whiten(ReadOnlySpan<double> b, Span<double> target)
    {
        target.Clear();
        for (var from = 0; from < Count; from += Panel)
        {
            var end = Math.Min(from + Panel, target.Length);
            Algebra.AddCombination(target[from..end], b[..Math.Min(end, Count)], _columns.AsSpan(from), _stride);
        }
    }

    /// <summary>target = Tᵀ·z, which after <see cref="Whiten"/> has solved the system.</summary>
    public void Finish(ReadOnlySpan<double> z, Span<double> target) => Finish(z, target, 0);

    /// <summary>A row of the inverse, as far as the target is long.</summary>
    public void InverseRow(int row, Span<double> target) => Finish(_columns.AsSpan(row * _stride, _stride), target, row);

    private void Finish(ReadOnlySpan<double> z, Span<double> target, int firstNonzero)
    {
        target.Clear();
        for (var from = 0; from < Math.Min(Count, target.Length); from += Panel)
        {
            var first = Math.Max(from, firstNonzero);
            var part = target[from..Math.Min(from + Panel, target.Length)];
            Algebra.AddCombination(part, z[first..Count], _rows.AsSpan((first * _stride) + from), _stride);
        }
    }
}
