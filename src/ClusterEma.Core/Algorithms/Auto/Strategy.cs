using ClusterEma.Kernels;
using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Auto;

/// <summary>
/// What <c>auto</c> does next, a stage at a time: survey the problem, scout with a cheap local search, send out waves of unlike
/// populations, and polish the best point. A run that may end at any time, because it has a target or no budget, is a series of rounds,
/// each a whole plan three times as long as the one before.
/// </summary>
internal sealed class Strategy(AlgorithmSetup setup, int islands)
{
    private const int FewestPerPart = 100;
    private const int StoredTactics = 16;
    private const int RoundGrowth = 3;
    private const int MostCopies = 256;
    private const double FirstWaveShare = 0.9;

    // Divisors: a racer gets one part in so many of what is left, and neither race nor wave starts on less than one part of the budget.
    private const int RacerParts = 30;
    private const int LeastRaceParts = 20;
    private const int LeastWaveParts = 25;

    private readonly Traits _traits = new(setup);

    // The best that each tactic reached in the last stage.
    private readonly Fitness[] _results = [.. Enumerable.Repeat(Fitness.Failed, StoredTactics)];
    private Findings _findings = Findings.None;
    private Stage _next;
    private long _roundEnd;
    private ulong _serial;
    private int _waves;

    // The run's best when the last stage began.
    private Fitness _before = Fitness.Failed;

    private enum Stage
    {
        Survey,
        Scout,
        Race,
        Pursue,
        Wave,
        Descend,
        Polish,
    }

    /// <summary>Whether the user gave starting points, which are worth more to the first scout than a random point.</summary>
    public bool HasStart { get; init; }

    public bool HasTarget { get; init; }

    public void Review(Campaign campaign, CampaignReport report)
    {
        _findings = report.Findings ?? _findings;
        ref var result = ref _results[(int)campaign.Tactic];
        result = report.Best.Beats(result) ? report.Best : result;
    }

    /// <summary>At least one campaign, and together no more than is left.</summary>
    /// <param name="spent">The evaluations so far.</param>
    /// <param name="remaining">Those that are left, or null without a budget.</param>
    /// <param name="best">The run's best point.</param>
    /// <param name="merged">The parts that the last stage traded apart, not yet evaluated together.</param>
    public List<Campaign> NextStage(long spent, long? remaining, Evaluated? best, Evaluated? merged)
    {
        var isInRounds = remaining is null || HasTarget;
        if (_traits.Budget == 0 || (isInRounds && spent >= _roundEnd))
        {
            // A round that would leave too little for a longer one takes it all.
            var length = Math.Max(RoundGrowth * _traits.Budget, (remaining is null ? 100L : 500L) * (_traits.Dimension + 5));
            _next = _traits.Budget == 0 ? Stage.Survey : Stage.Scout;
            _traits.Budget = remaining is { } rest && (!isInRounds || rest < RoundGrowth * length) ? rest : length;
            (_roundEnd, _waves) = (spent + _traits.Budget, 0);
        }

        var left = isInRounds ? Math.Min(remaining ?? long.MaxValue, _roundEnd - spent) : remaining!.Value;
        List<Campaign> campaigns = merged is null ? [] : [Start(Tactic.Oscillating, 1, merged)];
        while (campaigns.Count == 0)
        {
            campaigns = [.. Plan(left, remaining ?? left, best).Where(campaign => campaign.Budget > 0)];
        }

        Array.Fill(_results, Fitness.Failed);
        _before = best?.Fitness ?? Fitness.Failed;
        return campaigns;
    }

    public void Persist(Archive archive)
    {
        var budget = _traits.Budget;
        archive.Value(ref budget);
        _traits.Budget = budget;
        archive.Values<Fitness>(_results);
        archive.Value(ref _before);
        archive.Value(ref _next);
        archive.Value(ref _roundEnd);
        archive.Value(ref _serial);
        archive.Value(ref _waves);
        _findings = Findings.Persist(archive, _findings);
    }

    // A stage that has nothing to do gives no campaigns, and the next is asked.
    private List<Campaign> Plan(long left, long leftInAll, Evaluated? best) => _next++ switch
    {
        Stage.Survey => Survey.Cost(setup.Box, setup.Limits) is var cost && left >= 10 * cost ? IfAllowed(Tactic.Survey, cost) : [],
        Stage.Scout => Scout(left, leftInAll, best),
        Stage.Race => Race(left, best),
        Stage.Pursue => Pursue(left, best),
        Stage.Wave => Wave(left, best),
        Stage.Descend => _traits.IsOn("polish") ? IfAllowed(Tactic.Descent, Math.Min(left * 2 / 3, 2 * _traits.DescentLength), best) : [],
        _ => Polish(left, best),
    };

    private List<Campaign> Scout(long left, long leftInAll, Evaluated? best)
    {
        if (_findings.Lot > 0 && !_traits.IsConstrained && _traits.Allows(Tactic.Oscillating))
        {
            // Every lot can be optimized by itself, and nothing does that faster.
            return Oscillate(left, best);
        }

        var from = HasStart && _roundEnd == _traits.Budget ? best : null;
        var budget = Math.Min(Math.Min(left, (long)(_traits.ScoutShare * leftInAll)), _traits.DescentLength);
        return _traits.IsLarge ? [] : IfAllowed(Tactic.Descent, budget, from);
    }

    // With many variables the budget goes to local searches that carry the best point on: a short race, then most to the winner.
    private List<Campaign> Race(long left, Evaluated? best)
    {
        if (_traits.IsLarge && left > _traits.Budget / LeastRaceParts)
        {
            Tactic[] racers = [Tactic.Oscillating, Tactic.NarrowCmaes, Tactic.Descent];
            return [.. racers.SelectMany(tactic => IfAllowed(tactic, left / RacerParts, best))];
        }

        _next = Stage.Wave;
        return [];
    }

    private List<Campaign> Pursue(long left, Evaluated? best)
    {
        if (Ranked().ToList() is not [var winner, ..] || !_results[(int)winner].Beats(_before) || _results[(int)winner].IsCloseTo(_before))
        {
            return [];
        }

        _next = Stage.Race;
        winner = _traits.IsOn("shift") ? winner : Ranked().Min();
        return winner == Tactic.Oscillating ? Oscillate(left * 2 / 3, best) : [Start(winner, left * 2 / 3, best)];
    }

    private List<Campaign> Wave(long left, Evaluated? best)
    {
        var available = left - (long)(_traits.PolishShare * _traits.Budget);
        if (available < _traits.Budget / LeastWaveParts || (_traits.IsLarge && left <= _traits.Budget / LeastRaceParts))
        {
            return [];
        }

        // The first wave holds a tenth back. That, and what stalled campaigns leave, goes to the two that did best, four to one.
        var mix = _traits.Mix(_findings);
        var ranked = _waves > 0 && _traits.IsOn("shift") ? Ranked().Intersect(mix.Select(entry => entry.Tactic)).ToList() : [];
        mix = ranked.Count > 0 ? [.. ranked.Take(2).Select((tactic, place) => (tactic, place == 0 ? 4.0 : 1))] : mix;
        var budget = _waves++ == 0 && mix.Count > 1 ? FirstWaveShare * available : available;
        var total = mix.Sum(entry => entry.Weight);
        List<Campaign> wave = [.. mix.SelectMany(entry => Copies(entry.Tactic, budget, entry.Weight / total, best))];
        _next = wave.Any(campaign => campaign.Budget > 0) ? Stage.Wave : Stage.Descend;
        return wave;
    }

    // A very large budget makes both more starts and longer ones, and enough of them for many islands.
    private IEnumerable<Campaign> Copies(Tactic tactic, double waveBudget, double share, Evaluated? best)
    {
        var (budget, small) = (waveBudget * share, 1000.0 * (_traits.Dimension + 5));
        var copies = (int)Math.Clamp(Math.Sqrt(budget / (10 * small)), 1, MostCopies);
        copies = Math.Max(copies, islands > 4 ? (int)Math.Min(Math.Round(share * islands), budget / small) : 1);
        return Enumerable.Range(0, copies).Select(_ => Start(tactic, (long)(budget / copies), tactic == Tactic.Hopping ? best : null));
    }

    // What a polish leaves, because it has converged, goes to another wave.
    private List<Campaign> Polish(long left, Evaluated? best)
    {
        _next = Stage.Wave;
        var smooth = _traits.SuitsLocalCmaes && left > 100L * _traits.Dimension ? left / 2 : 0;
        return _traits.IsOn("polish") && _traits.Allows(Tactic.Oscillating)
            ? [Start(Tactic.NarrowCmaes, smooth, best), Start(Tactic.Oscillating, left - smooth, best)]
            : [Start(_traits.Mix(_findings)[0].Tactic, left)];
    }

    // Islands trade a part of the variables each, and one evaluation is kept back to put the parts together.
    private List<Campaign> Oscillate(long budget, Evaluated? best)
    {
        var parts = best is null || _traits.IsConstrained || budget < 100 * islands
            ? 1
            : Math.Clamp(_traits.Dimension / FewestPerPart, 1, islands);
        var each = parts == 1 ? budget : (budget - 1) / parts;
        return [.. Enumerable.Range(0, parts).Select(part => Start(Tactic.Oscillating, each, best) with { Part = part, Parts = parts })];
    }

    private IEnumerable<Tactic> Ranked() => Enum.GetValues<Tactic>()
        .Where(tactic => !_results[(int)tactic].IsFailed)
        .OrderBy(tactic => _results[(int)tactic]);

    private List<Campaign> IfAllowed(Tactic tactic, long budget, Evaluated? from = null) =>
        _traits.Allows(tactic) ? [Start(tactic, budget, from)] : [];

    private Campaign Start(Tactic tactic, long budget, Evaluated? from = null) =>
        new(tactic, budget > 8 * setup.Abreast ? budget - (budget % setup.Abreast) : budget, Generator.Derive(setup.Seed, _serial++))
        {
            Start = from,
            Findings = _findings,
        };
}
