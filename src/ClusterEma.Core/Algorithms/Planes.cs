using ClusterEma.Kernels;
using ClusterEma.Model;

namespace ClusterEma.Algorithms;

/// <summary>
/// Linear equalities: the market information that a black box gives away when it is probed. A point is settled onto them by changing
/// a few random shares, which keeps a sparse trade sparse.
/// </summary>
/// <param name="box">The box that the shares stay in.</param>
/// <param name="coefficients">For each equality, a padded row a and then b, for a·x + b = 0.</param>
internal sealed class Planes(Box box, double[] coefficients)
{
    private const int SparseRounds = 4;
    private const int MostRounds = 16;

    private readonly int _count = coefficients.Length / (box.Stride + 1);
    private readonly Cholesky _factor = new(coefficients.Length / (box.Stride + 1));
    private readonly double[] _residual = new double[Lanes.Padded(coefficients.Length / (box.Stride + 1))];
    private readonly double[] _weights = new double[box.Dimension];
    private double[]? _normal;

    public void Settle(Span<double> point, Generator random)
    {
        Array.Clear(_weights);
        for (var round = 0; round < MostRounds && !MeasureResidual(point); round++)
        {
            // The first rounds open a few random shares and the next one all. A share that is pushed to a bound is closed.
            var opening = round < SparseRounds ? _count << round : round == SparseRounds ? box.Dimension : 0;
            for (var opened = 0; opened < opening; opened++)
            {
                var share = round < SparseRounds ? random.Below(box.Dimension) : opened;
                _weights[share] = box.Step(share) > 0 ? 0 : box.Width(share);
            }

            Project(point);
        }
    }

    private ReadOnlySpan<double> Row(int plane) => coefficients.AsSpan(plane * (box.Stride + 1), box.Stride);

    private bool MeasureResidual(ReadOnlySpan<double> point)
    {
        var isMet = true;
        for (var plane = 0; plane < _count; plane++)
        {
            var (sum, offset) = (Algebra.Dot(Row(plane), point), coefficients[(plane * (box.Stride + 1)) + box.Stride]);
            _residual[plane] = sum + offset;
            isMet &= Math.Abs(sum + offset) <= 1e-13 * (1 + Math.Abs(offset));
        }

        return isMet;
    }

    // The least change of the open shares, in parts of their ranges, that removes the residual.
    private void Project(Span<double> point)
    {
        var stride = _residual.Length;
        _normal ??= new double[_count * stride];
        Array.Clear(_normal);
        for (var share = 0; share < _weights.Length; share++)
        {
            for (var i = 0; _weights[share] > 0 && i < _count; i++)
            {
                for (var j = 0; j < _count; j++)
                {
                    _normal[(i * stride) + j] += Row(i)[share] * Row(j)[share] * _weights[share] * _weights[share];
                }
            }
        }

        if (!_factor.Factor(_normal))
        {
            return;
        }

        _factor.Solve(_residual);
        for (var share = 0; share < _weights.Length; share++)
        {
            var wanted = point[share];
            for (var i = 0; _weights[share] > 0 && i < _count; i++)
            {
                wanted -= _residual[i] * Row(i)[share] * _weights[share] * _weights[share];
            }

            point[share] = box.Clamp(share, wanted);
            _weights[share] = point[share] == wanted ? _weights[share] : 0;
        }
    }
}
