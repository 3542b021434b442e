using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Auto.Searches;

/// <summary>
/// Short waves that decide between populations and repeated descents. Populations win wherever the optima show a trend, and a clear one
/// shows in the first pilot. Only if they lose that does a second follow, in which they have time to find a faint one.
/// </summary>
internal sealed class Pilots
{
    // Populations that trail by less than this part of what the longer wave gained them are likely to catch up.
    private const double ClearLead = 0.1;

    private State _state;
    private double _firstCost;

    private enum State
    {
        First,
        Second,
        Populations,
        PopulationsAtLength,
        Descents,
    }

    /// <summary>The next pilot's parts of the budget, or null once it is decided.</summary>
    public (double Populations, double Descents)? Next =>
        _state switch { State.First => (0.02, 0.015), State.Second => (0.2, 0.04), _ => null };

    public bool FavourDescents => _state == State.Descents;

    /// <summary>Whether the populations have won a pilot that was long enough to rank them.</summary>
    public bool RankPopulations => _state == State.PopulationsAtLength;

    public void Review(Fitness populations, Fitness descents)
    {
        var lead = populations.Cost - descents.Cost;
        _state = _state == State.First ? lead > 0 ? State.Second : State.Populations
            : lead > Math.Max(0, ClearLead * (_firstCost - populations.Cost)) ? State.Descents
            : State.PopulationsAtLength;
        _firstCost = populations.Cost;
    }

    public void Reset() => (_state, _firstCost) = (State.First, 0);

    public void Persist(Archive archive)
    {
        archive.Value(ref _state);
        archive.Value(ref _firstCost);
    }
}
