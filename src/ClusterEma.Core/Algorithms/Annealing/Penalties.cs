using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Annealing;

/// <summary>
/// A weight for each constraint, by which its violation counts as cost. A weight rises while its constraint is broken at the current point,
/// and falls while that point is feasible and the constraint holds trials back. The search so keeps crossing the edge of what is feasible.
/// </summary>
internal sealed class Penalties(Limits limits)
{
    private const double Rise = 1.08;
    private const double Fall = 0.98;
    private const double Largest = 1e150;

    // A weight is 0 until a trial breaks its constraint.
    private readonly double[] _weights = new double[limits.Count];
    private readonly bool[] _wasBroken = new bool[limits.Count];

    /// <summary>The penalty of a row of outputs. A first violation weighs as much as <paramref name="scale"/>.</summary>
    public double Of(ReadOnlySpan<double> outputs, double scale)
    {
        var penalty = 0.0;
        for (var constraint = 0; constraint < _weights.Length; constraint++)
        {
            if (-limits.SlackIn(outputs, constraint) is > 0 and var excess)
            {
                _weights[constraint] = _weights[constraint] > 0 ? _weights[constraint] : Math.Min(scale / excess, Largest);
                (penalty, _wasBroken[constraint]) = (penalty + (_weights[constraint] * excess), true);
            }
        }

        return penalty;
    }

    public void Adapt(ReadOnlySpan<double> current, bool isFeasible)
    {
        for (var constraint = 0; constraint < _weights.Length; constraint++)
        {
            var factor = limits.SlackIn(current, constraint) < 0 ? Rise : isFeasible && _wasBroken[constraint] ? Fall : 1;
            (_weights[constraint], _wasBroken[constraint]) = (Math.Min(_weights[constraint] * factor, Largest), false);
        }
    }

    public void Persist(Archive archive)
    {
        archive.Values<double>(_weights);
        archive.Values<bool>(_wasBroken);
    }
}
