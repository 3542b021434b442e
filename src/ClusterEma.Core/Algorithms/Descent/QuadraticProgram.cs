using ClusterEma.Kernels;

namespace ClusterEma.Algorithms.Descent;

/// <summary>
/// Minimizes ½dᵀBd + gᵀd + penalty·Σ max(0, aᵢᵀd + cᵢ) within bounds on d, by a primal-dual interior point method. The penalty makes
/// every such program solvable, also where the linearized constraints contradict each other.
/// </summary>
internal sealed class QuadraticProgram(int size, int rows)
{
    private const double Penalty = 1e5;
    private const int MostIterations = 60;
    private const double Finest = 1e-17;

    // How far a step may go towards the nearest boundary, and the part of Newton's step that counts as all of it.
    private const double ToBoundary = 0.995;
    private const double NearlyWhole = 0.9;

    private readonly int _stride = Lanes.Padded(size);
    private readonly Cholesky _factor = new(size);
    private readonly double[] _system = new double[size * Lanes.Padded(size)];
    private readonly double[] _change = new double[Lanes.Padded(size)];
    private readonly double[] _weights = new double[rows];
    private readonly double[] _column = new double[rows];

    // Each inequality of the program as a slack and its multiplier: the rows, their excesses, the lower bounds and the upper bounds.
    private readonly double[] _slacks = new double[2 * (rows + size)];
    private readonly double[] _duals = new double[2 * (rows + size)];
    private readonly double[] _slackChanges = new double[2 * (rows + size)];
    private readonly double[] _dualChanges = new double[2 * (rows + size)];

    /// <summary>The multiplier of each row in the last solution.</summary>
    public ReadOnlySpan<double> Multipliers => _duals.AsSpan(0, rows);

    public void Solve(
        double[] hessian, double[] gradient, double[] normals, double[] offsets, double[] lower, double[] upper, Span<double> step)
    {
        if (TryNewtonStep(hessian, gradient, normals, offsets, lower, upper, step))
        {
            return;
        }

        // The program is solved for the objective over this, so that its tolerances are relative.
        var scale = Math.Max(Math.Sqrt(Algebra.Dot(gradient, gradient)), 1e-100);
        Begin(normals, offsets, lower, upper, step);
        var (target, reached) = (1.0, 0.0);
        for (var iteration = 0; iteration < MostIterations && (target > Finest || reached < NearlyWhole); iteration++)
        {
            Direction(hessian, gradient, 1 / scale, normals, step, target);
            reached = Advance(step);
            var gap = 0.0;
            for (var i = 0; i < _slacks.Length; i++)
            {
                gap += _slacks[i] * _duals[i] / _slacks.Length;
            }

            target = Math.Max(Finest, gap * (reached > NearlyWhole ? 0.02 : 0.3));
        }

        for (var row = 0; row < rows; row++)
        {
            _duals[row] *= scale;
        }
    }

    private ReadOnlySpan<double> Normal(double[] normals, int row) => normals.AsSpan(row * _stride, _stride);

    private bool TryNewtonStep(
        double[] hessian, double[] gradient, double[] normals, double[] offsets, double[] lower, double[] upper, Span<double> step)
    {
        _factor.Factor(hessian);
        step.Clear();
        Algebra.Mix(step, 1, -1, gradient);
        _factor.Solve(step);
        Array.Clear(_duals);
        var fits = true;
        for (var i = 0; i < size; i++)
        {
            fits &= step[i] >= lower[i] && step[i] <= upper[i];
        }

        for (var row = 0; fits && row < rows; row++)
        {
            fits = Algebra.Dot(Normal(normals, row), step) + offsets[row] <= 0;
        }

        return fits;
    }

    private void Begin(double[] normals, double[] offsets, double[] lower, double[] upper, Span<double> step)
    {
        step.Clear();
        Array.Fill(_duals, 1);
        for (var i = 0; i < size; i++)
        {
            var margin = 0.1 * (upper[i] - lower[i]);
            step[i] = Math.Clamp(0, lower[i] + margin, upper[i] - margin);
            (_slacks[(2 * rows) + i], _slacks[(2 * rows) + size + i]) = (step[i] - lower[i], upper[i] - step[i]);
        }

        for (var row = 0; row < rows; row++)
        {
            var value = Algebra.Dot(Normal(normals, row), step) + offsets[row];
            _slacks[rows + row] = Math.Max(0, value) + 1;
            (_slacks[row], _duals[rows + row]) = (_slacks[rows + row] - value, Penalty - 1);
        }
    }

    // Newton's step towards slack·dual = target, with everything but the change of d eliminated.
    private void Direction(double[] hessian, double[] gradient, double weight, double[] normals, Span<double> step, double target)
    {
        Array.Clear(_system);
        Algebra.Mix(_system, 1, weight, hessian);
        gradient.CopyTo(_change, 0);
        Algebra.AddCombination(_change, step[..size], hessian);
        Algebra.Mix(_change, -weight, 0, _change);
        for (var row = 0; row < rows; row++)
        {
            var (s, lambda, t, nu) = (_slacks[row], _duals[row], _slacks[rows + row], _duals[rows + row]);
            _weights[row] = 1 / ((t / nu) + (s / lambda));
            _dualChanges[row] = -_weights[row] * ((target / nu) - t - (target / lambda) + s);
            _column[row] = -_dualChanges[row] - lambda;
        }

        Algebra.AddCombination(_change, _column, normals);
        for (var i = 0; i < size; i++)
        {
            var (low, high) = ((2 * rows) + i, (2 * rows) + size + i);
            for (var row = 0; row < rows; row++)
            {
                _column[row] = _weights[row] * normals[(row * _stride) + i];
            }

            Algebra.AddCombination(_system.AsSpan(i * _stride, _stride), _column, normals);
            _system[(i * _stride) + i] += (_duals[low] / _slacks[low]) + (_duals[high] / _slacks[high]);
            _change[i] += (target / _slacks[low]) - (target / _slacks[high]);
        }

        _factor.Factor(_system);
        _factor.Solve(_change);
        for (var row = 0; row < rows; row++)
        {
            _dualChanges[row] += _weights[row] * Algebra.Dot(Normal(normals, row), _change);
            _dualChanges[rows + row] = -_dualChanges[row];
        }

        for (var i = 0; i < 2 * rows; i++)
        {
            _slackChanges[i] = ((target - (_slacks[i] * _dualChanges[i])) / _duals[i]) - _slacks[i];
        }

        for (var i = 2 * rows; i < _slacks.Length; i++)
        {
            _slackChanges[i] = i < (2 * rows) + size ? _change[i - (2 * rows)] : -_change[i - (2 * rows) - size];
            _dualChanges[i] = ((target - (_duals[i] * _slackChanges[i])) / _slacks[i]) - _duals[i];
        }
    }

    // As much of the step as keeps every slack and multiplier positive.
    private double Advance(Span<double> step)
    {
        var part = 1.0;
        for (var i = 0; i < _slacks.Length; i++)
        {
            part = _slackChanges[i] < 0 ? Math.Min(part, -ToBoundary * _slacks[i] / _slackChanges[i]) : part;
            part = _dualChanges[i] < 0 ? Math.Min(part, -ToBoundary * _duals[i] / _dualChanges[i]) : part;
        }

        Algebra.Mix(step, 1, part, _change);
        for (var i = 0; i < _slacks.Length; i++)
        {
            (_slacks[i], _duals[i]) = (_slacks[i] + (part * _slackChanges[i]), _duals[i] + (part * _dualChanges[i]));
        }

        return part;
    }
}
