using ClusterEma.Fronts;
using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Runs;

/// <summary>A trade-off's global front. It holds several times as many points as a result shows, and chooses those when asked.</summary>
/// <param name="problem">The trade-off.</param>
/// <param name="size">How many points a result shows.</param>
internal sealed class FrontTally(Problem problem, int size)
{
    /// <summary>How many times as many points are held as are shown.</summary>
    public const int Reserve = 2;

    // The part of its hypervolume by which a front must grow to count as improved.
    private const double LeastGain = 1e-4;

    private Front _front = new(problem.Signs, Reserve * size);

    // The user's own values of those points that a log scale would not give back exactly.
    private Dictionary<double[], double[]> _given = new(PointComparer.Instance);

    // The costs of the shown points when the front last improved.
    private List<double[]> _improved = [];
    private (int[] Places, double[][] Costs)? _shown;

    public bool IsEmpty => _front.Count == 0;

    /// <summary>The points that a result shows, by their first cost.</summary>
    public IEnumerable<Evaluated> Points => Shown.Places.Select(place => _front[place]);

    public double[][] Costs => Shown.Costs;

    /// <summary>The place among <see cref="Points"/> of the one that gives up least in its worst objective.</summary>
    public int BalancedPlace => Selection.Balanced(Costs);

    public Evaluated Balanced => _front[Shown.Places[BalancedPlace]];

    private (int[] Places, double[][] Costs) Shown => _shown ??= Choose();

    public void Add(Evaluated point)
    {
        _front.Offer(point);
        _shown = null;
    }

    /// <summary>Notes the values of a point that the user gave.</summary>
    public void Remember(double[] values)
    {
        if (problem.Space.Encode(values) is var point && !problem.Space.Decode(point).SequenceEqual(values))
        {
            _given[point] = values;
        }
    }

    public double[] ValuesOf(Evaluated point) => _given.GetValueOrDefault(point.Point) ?? problem.Space.Decode(point.Point);

    public Solution[] Solutions() => [.. Points.Select(point => Solution.Of(problem, ValuesOf(point), point.Outputs, named: point.Named))];

    /// <summary>Whether the hypervolume has clearly grown since this last said so. Both fronts are measured in today's box.</summary>
    public bool HasImproved()
    {
        if (IsEmpty || (Scale.Of(Costs) is var scale && scale.HypervolumeOf(Costs) <= (1 + LeastGain) * scale.HypervolumeOf(_improved)))
        {
            return false;
        }

        _improved = [.. Costs];
        return true;
    }

    public FrontTally Copy() => new(problem, size)
    {
        _front = _front.Copy(),
        _given = new(_given, PointComparer.Instance),
        _improved = _improved,
        _shown = _shown,
    };

    public void Persist(Archive archive)
    {
        List<double[]> given = [.. _given.Values];
        _front.Persist(archive);
        archive.Arrays(given);
        archive.Arrays(_improved);
        if (archive.IsRestoring)
        {
            given.ForEach(Remember);
            _shown = null;
        }
    }

    private (int[] Places, double[][] Costs) Choose()
    {
        var costs = _front.Costs();
        var places = Selection.Subset(costs, size);
        return (places, Array.ConvertAll(places, place => costs[place]));
    }
}
