using ClusterEma.Kernels;
using ClusterEma.Model;

namespace ClusterEma.Algorithms;

/// <summary>
/// The linear equalities that probing has found. A point is projected onto them by changing a few random variables, so that a step which
/// changed few variables still changes few.
/// </summary>
/// <param name="box">The bounds that a point stays within.</param>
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

    /// <summary>How far a point is from meeting them, in the equalities' units.</summary>
    public double Distance(ReadOnlySpan<double> point) => MeasureResidual(point) ? 0 : Math.Sqrt(Algebra.Dot(_residual, _residual));

    /// <summary><paramref name="first"/> is the variable to change first, where that is not left to chance.</summary>
    public void Settle(Span<double> point, Generator random, int? first = null)
    {
        Array.Clear(_weights);
        for (var round = 0; round < MostRounds && !MeasureResidual(point); round++)
        {
            // The first rounds free a few random variables, and the next one all. A variable that reaches a bound is fixed again.
            var freeing = round < SparseRounds ? _count << round : round == SparseRounds ? box.Dimension : 0;
            for (var freed = 0; freed < freeing; freed++)
            {
                var variable = round >= SparseRounds ? freed : (round + freed == 0 ? first : null) ?? random.Below(box.Dimension);
                _weights[variable] = box.Step(variable) > 0 ? 0 : box.Width(variable);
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

    // The least change of the free variables, in parts of their ranges, that removes the residual.
    private void Project(Span<double> point)
    {
        var stride = _residual.Length;
        _normal ??= new double[_count * stride];
        Array.Clear(_normal);
        for (var variable = 0; variable < _weights.Length; variable++)
        {
            for (var i = 0; _weights[variable] > 0 && i < _count; i++)
            {
                for (var j = 0; j < _count; j++)
                {
                    _normal[(i * stride) + j] += Row(i)[variable] * Row(j)[variable] * _weights[variable] * _weights[variable];
                }
            }
        }

        if (!_factor.Factor(_normal))
        {
            return;
        }

        _factor.Solve(_residual);
        for (var variable = 0; variable < _weights.Length; variable++)
        {
            var wanted = point[variable];
            for (var i = 0; _weights[variable] > 0 && i < _count; i++)
            {
                wanted -= _residual[i] * Row(i)[variable] * _weights[variable] * _weights[variable];
            }

            point[variable] = box.Clamp(variable, wanted);
            _weights[variable] = point[variable] == wanted ? _weights[variable] : 0;
        }
    }
}
