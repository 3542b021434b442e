using ClusterEma.Algorithms.Auto.Searches;
using ClusterEma.Kernels;
using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Auto;

/// <summary>
/// What <c>auto</c> does next, a stage at a time: probe the problem, try a cheap local search, run waves of different searches side by
/// side, and polish the best point. A run that may end at any time, because it has a target or no budget, is a series of rounds, each
/// a whole plan three times as long as the one before.
/// </summary>
internal sealed class Policy(SchedulerSetup setup)
{
    /// <summary>The saved state has room for the results of searches with numbers below this.</summary>
    public const int SearchNumbers = 16;

    private const int FewestPerPart = 100;
    private const int RoundGrowth = 3;
    private const int MostCopies = 256;
    private const double FirstWaveShare = 0.9;

    // Divisors. Each search of a race gets what is left over the first. A race or a wave needs at least the budget over its own.
    private const int RacerParts = 30;
    private const int LeastRaceParts = 20;
    private const int LeastWaveParts = 25;

    private readonly ProblemTraits _problem = new(setup.Algorithm);

    // The best that each search reached in the last stage.
    private readonly Fitness[] _results = [.. Enumerable.Repeat(Fitness.Failed, SearchNumbers)];
    private Stage _stage;
    private long _roundEnd;
    private ulong _serial;
    private int _waves;

    // The run's best when the last stage began.
    private Fitness _before = Fitness.Failed;

    // Saved by number.
    private enum Stage
    {
        Probe = 0,
        FirstTry = 1,
        Race = 2,
        FollowWinner = 3,
        Wave = 4,
        Descend = 5,
        Polish = 6,
    }

    // Enough for a descent to learn the curvature.
    private long DescentLength => (60L + (4L * _problem.Dimension)) * (_problem.Dimension + 8);

    private double FirstTryShare => _problem.IsScarce ? 0.3 : 0.1;

    private double PolishShare => !_problem.IsOn("polish") ? 0 : _problem.IsScarce ? 0.3 : _problem.IsAmple ? 0.03 : 0.06;

    public void Review(SearchTask task, TaskReport report)
    {
        _problem.Structure = report.Structure ?? _problem.Structure;
        ref var result = ref _results[task.Search];
        result = report.Best.Beats(result) ? report.Best : result;
    }

    /// <summary>At least one task, and together no more than is left.</summary>
    /// <param name="standing">How the search stands.</param>
    /// <param name="merged">The parts that the last stage searched apart, not yet evaluated together.</param>
    public List<SearchTask> NextStage(SearchStanding standing, Evaluated? merged)
    {
        var (spent, remaining, best) = standing;
        var isInRounds = remaining is null || setup.HasTarget;
        if (_problem.Budget == 0 || (isInRounds && spent >= _roundEnd))
        {
            // A round that would leave too little for a longer one takes it all.
            var length = Math.Max(RoundGrowth * _problem.Budget, (remaining is null ? 100L : 500L) * (_problem.Dimension + 5));
            _stage = _problem.Budget == 0 ? Stage.Probe : Stage.FirstTry;
            _problem.Budget = remaining is { } rest && (!isInRounds || rest < RoundGrowth * length) ? rest : length;
            (_roundEnd, _waves) = (spent + _problem.Budget, 0);
        }

        var left = isInRounds ? Math.Min(remaining ?? long.MaxValue, _roundEnd - spent) : remaining!.Value;
        List<SearchTask> tasks = merged is null ? [] : [Start(MarketSearches.Oscillating, 1, merged)];

        // A stage that has nothing to do gives no task, and the next is asked.
        while (tasks.Count == 0)
        {
            (tasks, _stage) = Plan(left, remaining ?? left, best);
            tasks.RemoveAll(task => task.Budget <= 0);
        }

        Array.Fill(_results, Fitness.Failed);
        _before = best?.Fitness ?? Fitness.Failed;
        return tasks;
    }

    public void Persist(Archive archive)
    {
        var budget = _problem.Budget;
        archive.Value(ref budget);
        _problem.Budget = budget;
        archive.Values<Fitness>(_results);
        archive.Value(ref _before);
        archive.Value(ref _stage);
        archive.Value(ref _roundEnd);
        archive.Value(ref _serial);
        archive.Value(ref _waves);
        _problem.Structure = Structure.Persist(archive, _problem.Structure);
    }

    // Every transition is here: a stage's tasks, and the stage that follows them.
    private (List<SearchTask> Tasks, Stage Next) Plan(long left, long leftInAll, Evaluated? best) => _stage switch
    {
        Stage.Probe => (Probe(left), Stage.FirstTry),
        Stage.FirstTry => (FirstTry(left, leftInAll, best), Stage.Race),
        Stage.Race when _problem.IsLarge && left > _problem.Budget / LeastRaceParts => (Race(left, best), Stage.FollowWinner),
        Stage.Race => ([], Stage.Wave),
        Stage.FollowWinner when Winner() is { } winner => (Follow(winner, left * 2 / 3, best), Stage.Race),
        Stage.FollowWinner => ([], Stage.Wave),
        Stage.Wave when Wave(left, best) is var wave && wave.Exists(task => task.Budget > 0) => (wave, Stage.Wave),
        Stage.Wave => ([], Stage.Descend),
        Stage.Descend => (Descend(left, best), Stage.Polish),

        // What a polish leaves, because it has converged, goes to another wave.
        Stage.Polish => (Polish(left, best), Stage.Wave),
        _ => throw new InvalidDataException($"auto has no stage number {(int)_stage}."),
    };

    private List<SearchTask> Probe(long left) =>
        StructureProbe.Cost(setup.Algorithm.Box, setup.Algorithm.Limits) is var cost && left >= 10 * cost
            ? IfAllowed(StructureProbe.Info, cost)
            : [];

    private List<SearchTask> FirstTry(long left, long leftInAll, Evaluated? best)
    {
        if (_problem is { Structure.Block: > 0, IsConstrained: false } && MarketSearches.Oscillating.IsAllowedOn(_problem))
        {
            // Every block can be optimized by itself, and nothing does that faster.
            return Oscillate(left, best);
        }

        // The user's starting points are worth more to the first descent than a random point.
        var from = setup.HasStart && _roundEnd == _problem.Budget ? best : null;
        var budget = Math.Min(Math.Min(left, (long)(FirstTryShare * leftInAll)), DescentLength);
        return _problem.IsLarge ? [] : IfAllowed(DescentSearches.Descent, budget, from);
    }

    // With many variables the budget goes to local searches from the best point: a short try for each, then most to the best one.
    private List<SearchTask> Race(long left, Evaluated? best) =>
        [.. SearchRegistry.All.Where(search => search.Races).SelectMany(search => IfAllowed(search, left / RacerParts, best))];

    private SearchInfo? Winner() =>
        Ranked().FirstOrDefault() is not { } first || !_results[first.Number].Beats(_before) || _results[first.Number].IsCloseTo(_before)
            ? null
            : _problem.IsOn("shift") ? first : Ranked().MinBy(search => search.Number);

    private List<SearchTask> Follow(SearchInfo winner, long budget, Evaluated? best) =>
        winner == MarketSearches.Oscillating ? Oscillate(budget, best) : [Start(winner, budget, best)];

    private List<SearchTask> Wave(long left, Evaluated? best)
    {
        var available = left - (long)(PolishShare * _problem.Budget);
        if (available < _problem.Budget / LeastWaveParts || (_problem.IsLarge && left <= _problem.Budget / LeastRaceParts))
        {
            return [];
        }

        // The first wave holds a tenth back. That, and what stalled tasks leave, goes to the two that did best, four to one.
        var mix = Mix();
        var ranked = _waves > 0 && _problem.IsOn("shift") ? Ranked().Intersect(mix.Select(entry => entry.Search)).ToList() : [];
        mix = ranked.Count > 0 ? [.. ranked.Take(2).Select((search, place) => (search, place == 0 ? 4.0 : 1))] : mix;
        var budget = _waves++ == 0 && mix.Count > 1 ? FirstWaveShare * available : available;
        var total = mix.Sum(entry => entry.Weight);
        return [.. mix.SelectMany(entry => Copies(entry.Search, budget, entry.Weight / total, best))];
    }

    // The searches of a wave and their weights. Where the user has turned off all that suit, any population will do.
    private List<(SearchInfo Search, double Weight)> Mix()
    {
        SearchInfo[] fallbacks = [LshadeSearch.Info, CmaesSearches.Wide];
        return [.. SearchRegistry.All.Where(search => search.Share(_problem).Weight > 0 && search.IsAllowedOn(_problem))
            .OrderBy(search => search.Share(_problem).Place)
            .Select(search => (search, search.Share(_problem).Weight))
            .DefaultIfEmpty((fallbacks.FirstOrDefault(search => search.IsAllowedOn(_problem), MarketSearches.Balanced), 1))];
    }

    // A very large budget makes both more starts and longer ones, and enough of them for many islands.
    private IEnumerable<SearchTask> Copies(SearchInfo search, double waveBudget, double share, Evaluated? best)
    {
        var (budget, small) = (waveBudget * share, 1000.0 * (_problem.Dimension + 5));
        var copies = (int)Math.Clamp(Math.Sqrt(budget / (10 * small)), 1, MostCopies);
        copies = Math.Max(copies, setup.Islands > 4 ? (int)Math.Min(Math.Round(share * setup.Islands), budget / small) : 1);
        return Enumerable.Range(0, copies).Select(_ => Start(search, (long)(budget / copies), search.BuildsOnBest ? best : null));
    }

    private List<SearchTask> Descend(long left, Evaluated? best) =>
        _problem.IsOn("polish") ? IfAllowed(DescentSearches.Descent, Math.Min(left * 2 / 3, 2 * DescentLength), best) : [];

    private List<SearchTask> Polish(long left, Evaluated? best)
    {
        var suitsCmaes =
            CmaesSearches.Narrow.IsAllowedOn(_problem) && _problem is { HasContinuous: true, HasEqualities: false, IsLarge: false };
        var smooth = suitsCmaes && left > 100L * _problem.Dimension ? left / 2 : 0;
        return _problem.IsOn("polish") && MarketSearches.Oscillating.IsAllowedOn(_problem)
            ? [Start(CmaesSearches.Narrow, smooth, best), Start(MarketSearches.Oscillating, left - smooth, best)]
            : [Start(Mix()[0].Search, left)];
    }

    // Islands search a part of the variables each, and one evaluation is kept back to put the parts together.
    private List<SearchTask> Oscillate(long budget, Evaluated? best)
    {
        var parts = best is null || _problem.IsConstrained || budget < 100 * setup.Islands
            ? 1
            : Math.Clamp(_problem.Dimension / FewestPerPart, 1, setup.Islands);
        var each = parts == 1 ? budget : (budget - 1) / parts;
        return [.. Enumerable.Range(0, parts)
            .Select(part => Start(MarketSearches.Oscillating, each, best) with { Part = part, Parts = parts })];
    }

    private IEnumerable<SearchInfo> Ranked() =>
        SearchRegistry.All.Where(search => !_results[search.Number].IsFailed).OrderBy(search => _results[search.Number]);

    private List<SearchTask> IfAllowed(SearchInfo search, long budget, Evaluated? from = null) =>
        search.IsAllowedOn(_problem) ? [Start(search, budget, from)] : [];

    private SearchTask Start(SearchInfo search, long budget, Evaluated? from = null)
    {
        var width = setup.Algorithm.BatchWidth;
        return new(search.Number, budget > 8 * width ? budget - (budget % width)
            : budget, Generator.Derive(setup.Algorithm.Seed, _serial++))
        {
            Start = from,
            Structure = _problem.Structure,
        };
    }
}
