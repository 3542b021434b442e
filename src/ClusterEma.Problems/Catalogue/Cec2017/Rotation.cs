using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using ClusterEma.Kernels;

namespace ClusterEma.Problems.Catalogue.Cec2017;

/// <summary>A square matrix, stored by columns so that each entry of a product is summed in the order of the columns.</summary>
internal sealed class Rotation
{
    /// <summary>A product is written in whole multiples of this many numbers.</summary>
    public const int Grain = 2 * Lanes.Width;

    private readonly double[] _columns;
    private readonly int _first;
    private readonly int _stride;

    public Rotation(double[][] rows)
    {
        Size = rows.Length;
        _stride = (Size + Grain - 1) & -Grain;

        // Pinned and aligned, because a load across two cache lines costs twice as much.
        _columns = GC.AllocateArray<double>((_stride * Size) + Lanes.Width, pinned: true);
        _first = (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(_columns, 0) & 63) / sizeof(double);
        for (var i = 0; i < Size * Size; i++)
        {
            _columns[_first + (i / Size * _stride) + (i % Size)] = rows[i % Size][i / Size];
        }
    }

    public int Size { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Multiply(ReadOnlySpan<double> vector, Span<double> product)
    {
        ReadOnlySpan<double> matrix = _columns.AsSpan(_first);
        vector = vector[..Size];
        product = product[.._stride];
        var row = 0;
        for (; row + (2 * Grain) <= product.Length; row += 2 * Grain)
        {
            Vector512<double> a = default, b = default, c = default, d = default;
            for (int j = 0, at = row; j < vector.Length; j++, at += product.Length)
            {
                var factor = Vector512.Create(vector[j]);
                a += factor * Lanes.Load(matrix, at);
                b += factor * Lanes.Load(matrix, at + 8);
                c += factor * Lanes.Load(matrix, at + 16);
                d += factor * Lanes.Load(matrix, at + 24);
            }

            Lanes.Store(a, product, row);
            Lanes.Store(b, product, row + 8);
            Lanes.Store(c, product, row + 16);
            Lanes.Store(d, product, row + 24);
        }

        if (row < product.Length)
        {
            Vector512<double> a = default, b = default;
            for (int j = 0, at = row; j < vector.Length; j++, at += product.Length)
            {
                a += vector[j] * Lanes.Load(matrix, at);
                b += vector[j] * Lanes.Load(matrix, at + 8);
            }

            Lanes.Store(a, product, row);
            Lanes.Store(b, product, row + 8);
        }
    }

    /// <summary>The vector whose product is all ones, by Gauss–Jordan elimination: not all official matrices are orthogonal.</summary>
    public double[] SolveForOnes()
    {
        var indices = Enumerable.Range(0, Size);
        double[][] rows = [.. indices.Select(i => indices.Select(j => _columns[_first + (j * _stride) + i]).Append(1).ToArray())];
        for (var j = 0; j < Size; j++)
        {
            var pivot = indices.Skip(j).MaxBy(i => Math.Abs(rows[i][j]));
            (rows[j], rows[pivot]) = (rows[pivot], rows[j]);
            foreach (var row in rows.Where((_, i) => i != j))
            {
                var factor = row[j] / rows[j][j];
                for (var k = j; k <= Size; k++)
                {
                    row[k] -= factor * rows[j][k];
                }
            }
        }

        return [.. rows.Select((row, i) => row[Size] / row[i])];
    }
}
