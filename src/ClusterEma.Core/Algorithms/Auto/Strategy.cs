using ClusterEma.Algorithms.Evolution;
using ClusterEma.Kernels;
using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Auto;

/// <summary>
/// What <c>auto</c> does next, a stage at a time: survey the problem, scout with cheap local searches, send out waves of unlike
/// populations, and polish the best point. It knows the size of the problem, its constraints and grids, and what has paid so far.
/// A run without a budget is a series of rounds, each a whole plan three times as long as the last.
/// </summary>
internal sealed class Strategy(AlgorithmSetup setup, int islands)
{
    private const int FewestPerPart = 100;

    private readonly int _n = setup.Box.Dimension;
    private readonly int _continuous = Enumerable.Range(0, setup.Box.Dimension).Count(i => setup.Box.Step(i) == 0);

    // The best that each tactic reached in the last stage.
    private readonly Fitness[] _results = [.. Enumerable.Repeat(Fitness.Failed, 16)];
    private Findings _findings = Findings.None;
    private Stage _next;
    private long _roundLength;
    private long _roundEnd;
    private ulong _serial;
    private int _waves;
    private bool _hasStalled;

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

    private bool IsFirstRound => _roundEnd == _roundLength;

    private bool IsConstrained => setup.Limits.Count > 0;

    // Too many variables for dense matrices, and for a population to cover.
    private bool IsLarge => _n > CmaStart.LargestFull;

    private double EvaluationsPerVariable => (double)_roundLength / _n;

    // Enough for a descent to learn the curvature.
    private long DescentLength => (60L + (4 * _n)) * (_n + 8);

    public void Review(Campaign campaign, CampaignReport report)
    {
        _findings = report.Findings ?? _findings;
        _hasStalled |= report.IsFinished;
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
        if (_roundLength == 0 || (remaining is null && spent >= _roundEnd))
        {
            _next = _roundLength == 0 ? Stage.Survey : Stage.Scout;
            _roundLength = remaining ?? Math.Max(3 * _roundLength, 100L * (_n + 5));
            (_roundEnd, _waves) = (spent + _roundLength, 0);
        }

        var left = remaining ?? _roundEnd - spent;
        if (merged is not null)
        {
            return [Start(Tactic.Oscillating, 1, merged)];
        }

        List<Campaign> campaigns = [];
        while (campaigns.Count == 0)
        {
            campaigns = [.. Plan(left, best).Where(campaign => campaign.Budget > 0)];
        }

        Array.Fill(_results, Fitness.Failed);
        _hasStalled = false;
        return campaigns;
    }

    public void Persist(Archive archive)
    {
        archive.Values<Fitness>(_results);
        archive.Value(ref _next);
        archive.Value(ref _roundLength);
        archive.Value(ref _roundEnd);
        archive.Value(ref _serial);
        archive.Value(ref _waves);
        archive.Value(ref _hasStalled);
        _findings = Findings.Persist(archive, _findings);
    }

    private List<Campaign> Plan(long left, Evaluated? best)
    {
        switch (_next++)
        {
            case Stage.Survey:
                var cost = Survey.Cost(_n, setup.Limits);
                return Uses(Tactic.Survey) && left >= 10 * cost ? [Start(Tactic.Survey, cost)] : [];
            case Stage.Scout:
                return Scout(left, best);
            case Stage.Race:
                return Race(left, best);
            case Stage.Pursue:
                return Pursue(left, best);
            case Stage.Wave:
                return Wave(left, best);
            case Stage.Descend:
                return Uses(Tactic.Descent) && IsOn("polish") ? [Start(Tactic.Descent, Math.Min(left * 2 / 3, 2 * DescentLength), best)] : [];
            default:
                // What a polish leaves, because it has converged, goes to another wave.
                _next = Stage.Wave;
                return Polish(left, best);
        }
    }

    private List<Campaign> Scout(long left, Evaluated? best)
    {
        if (_findings.Lot > 0 && !IsConstrained && Uses(Tactic.Oscillating))
        {
            // Every lot can be optimized by itself, and nothing does that faster.
            return Oscillate(left, best);
        }

        var share = EvaluationsPerVariable < 300 ? 0.2 : 0.1;
        var from = IsLarge || (HasStart && IsFirstRound) ? best : null;
        return Uses(Tactic.Descent) ? [Start(Tactic.Descent, Math.Min((long)(share * left), DescentLength), from)] : [];
    }

    // With many variables the budget goes to local searches that carry the best point on: a short race, then half to the winner.
    private List<Campaign> Race(long left, Evaluated? best)
    {
        Tactic[] runners = [.. new[] { Tactic.Oscillating, Tactic.NarrowCmaes, Tactic.Descent }.Where(Uses)];
        if (IsLarge && left > _roundLength / 20)
        {
            return [.. runners.Select(tactic => Start(tactic, left / 30, best))];
        }

        _next = Stage.Wave;
        return [];
    }

    private List<Campaign> Pursue(long left, Evaluated? best)
    {
        if (Ranked().ToList() is not [var winner, ..] || _hasStalled && _results[(int)winner].IsCloseTo(_results[(int)Ranked().Last()]))
        {
            return [];
        }

        _next = Stage.Race;
        return winner == Tactic.Oscillating ? Oscillate(left * 2 / 3, best) : [Start(winner, left * 2 / 3, best)];
    }

    private List<Campaign> Wave(long left, Evaluated? best)
    {
        var polish = IsOn("polish") ? (long)(_roundLength * (EvaluationsPerVariable < 300 ? 0.15 : EvaluationsPerVariable < 3000 ? 0.06 : 0.03)) : 0;
        var available = left - polish;
        if (available < _roundLength / 25 || (IsLarge && left <= _roundLength / 20))
        {
            return [];
        }

        var shares = Shares();
        var winners = _waves > 0 && IsOn("shift") ? Ranked().Where(shares.ContainsKey).ToList() : [];
        foreach (var (place, tactic) in winners.Index())
        {
            shares[tactic] *= place switch { 0 => 4, 1 => 1, _ => 0 };
        }

        // The first wave holds a part back for whatever does best in it.
        var budget = _waves++ == 0 && shares.Count > 1 ? 0.9 * available : available;
        var total = shares.Values.Sum();
        _next = Stage.Wave;
        List<Campaign> wave = [.. shares.SelectMany(share => Copies(share.Key, (long)(budget * share.Value / total), share.Value / total, best))];
        _next = wave.Any(campaign => campaign.Budget > 0) ? Stage.Wave : Stage.Descend;
        return wave;
    }

    // Where the budget is small it is not divided: half a search finds less than a whole one.
    private Dictionary<Tactic, double> Shares()
    {
        var rich = EvaluationsPerVariable >= 3000;
        Dictionary<Tactic, double> shares =
            IsConstrained ? new() { [Tactic.Hopping] = 3, [Tactic.Lshade] = 4, [Tactic.Balanced] = rich ? 2 : 0, [Tactic.WideCmaes] = setup.Limits.HasEqualities || !rich ? 0 : 1 }
            : EvaluationsPerVariable < 300 ? new() { [Tactic.NarrowCmaes] = 1, [Tactic.Lshade] = 0, [Tactic.WideCmaes] = 0, [Tactic.Balanced] = 0 }
            : new()
            {
                [Tactic.WideCmaes] = 4,
                [Tactic.Balanced] = !rich ? 0 : _n <= 15 ? 1 : 5,
                [Tactic.Lshade] = _n <= 15 ? 4 : 0,
                [Tactic.Hopping] = rich && _n <= 15 ? 1.5 : 0,
            };
        var used = shares.Where(share => share.Value > 0 && Uses(share.Key)).ToDictionary();
        return used.Count > 0 ? used : new() { [new[] { Tactic.Balanced, Tactic.Lshade, Tactic.WideCmaes }.FirstOrDefault(Uses, Tactic.Balanced)] = 1 };
    }

    // A very large budget makes both more starts and longer ones, and enough of them for many islands.
    private IEnumerable<Campaign> Copies(Tactic tactic, long budget, double share, Evaluated? best)
    {
        var copies = (int)Math.Clamp(Math.Sqrt(budget / (10_000.0 * (_n + 5))), 1, 256);
        copies = Math.Max(copies, islands > 4 ? (int)Math.Min(share * islands, budget / (1000.0 * (_n + 5))) : 1);
        return Enumerable.Range(0, copies).Select(_ => Start(tactic, budget / copies, tactic == Tactic.Hopping ? best : null));
    }

    private List<Campaign> Polish(long left, Evaluated? best)
    {
        var smooth = Uses(Tactic.NarrowCmaes) && _continuous > 0 && !setup.Limits.HasEqualities && !IsLarge && left > 100L * _n ? (long)(left * 0.5) : 0;
        return IsOn("polish") && Uses(Tactic.Oscillating)
            ? [Start(Tactic.NarrowCmaes, smooth, best), Start(Tactic.Oscillating, left - smooth, best)]
            : [Start(Shares().Keys.First(), left)];
    }

    // Islands trade a part of the variables each, and one evaluation is kept back to put the parts together.
    private List<Campaign> Oscillate(long budget, Evaluated? best)
    {
        var parts = best is null || IsConstrained || budget < 100 * islands ? 1 : Math.Clamp(_n / FewestPerPart, 1, islands);
        var each = parts == 1 ? budget : (budget - 1) / parts;
        return [.. Enumerable.Range(0, parts).Select(part => Start(Tactic.Oscillating, each, best) with { Part = part, Parts = parts })];
    }

    private IEnumerable<Tactic> Ranked() => Enum.GetValues<Tactic>()
        .Where(tactic => !_results[(int)tactic].IsFailed)
        .OrderBy(tactic => (_results[(int)tactic].Violation, _results[(int)tactic].Cost));

    private Campaign Start(Tactic tactic, long budget, Evaluated? from = null) =>
        new(tactic, budget, Generator.Derive(setup.Seed, _serial++)) { Start = from, Findings = _findings };

    private bool IsOn(string part) => setup.Settings[part] != 0;

    private bool Uses(Tactic tactic) => tactic switch
    {
        Tactic.Survey => IsOn("survey") && _n <= 2_000_000,
        Tactic.Balanced => IsOn("balanced"),
        Tactic.Oscillating => IsOn("oscillating"),
        Tactic.Lshade => IsOn("lshade"),
        Tactic.WideCmaes or Tactic.NarrowCmaes => IsOn("cmaes"),
        _ => IsOn("sqp") && _continuous > 0 && !IsLarge && setup.Limits.Count <= 1000,
    };
}
