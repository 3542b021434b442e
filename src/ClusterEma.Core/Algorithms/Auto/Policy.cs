using ClusterEma.Algorithms.Auto.Searches;
using ClusterEma.Kernels;
using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Auto;

/// <summary>
/// What <c>auto</c> does next. After an opening, races of local searches from the best point take turns with waves of global ones. The
/// opening only sets the first <see cref="Shares"/> of each; later ones go to the searches that did best. A run that may end at any time,
/// because it has a target or no budget, is a series of rounds, each a whole plan three times as long as the one before.
/// </summary>
internal sealed class Policy(SchedulerSetup setup)
{
    private readonly ProblemTraits _problem = new(setup.Algorithm);

    // The best that each search reached in the last stage, and the run's best before it.
    private readonly Fitness[] _results = [.. SearchRegistry.All.Select(_ => Fitness.Failed)];
    private Fitness _before = Fitness.Failed;
    private Stage _stage;
    private long _roundEnd;
    private ulong _serial;

    // How many searches of the registry have had their turn to open, and to recombine.
    private int _opened;
    private int _recombined;
    private int _waves;

    private enum Stage
    {
        Open,
        Race,
        Reward,
        Pilot,
        Piloted,
        Wave,
    }

    private IEnumerable<SearchInfo> Allowed => SearchRegistry.All.Where(search => search.IsAllowedOn(_problem));

    private IEnumerable<SearchInfo> Ranked => Allowed.Where(search => !ResultOf(search).IsFailed).OrderBy(search => ResultOf(search));

    private SearchInfo LastResort => MarketSearches.Oscillating.IsAllowedOn(_problem) ? MarketSearches.Oscillating : Mix()[0].Search;

    private double RecombiningLeft => SearchRegistry.All.Skip(_recombined).Sum(search => search.RecombiningOn(_problem));

    private bool IsAfterFirstLargeRace => _problem is { Races: 1, IsLarge: true, IsSeparable: false, IsScarce: false };

    // With constraints descents are used in any case, and with few variables they have a part of every wave.
    private bool NeedsPilot => _waves == 0 && _problem.Pilots.Next is not null
        && _problem is { IsAmple: true, IsSmall: false, IsConstrained: false, IsSeparable: false } && !AnnealingSearch.Leads(_problem)
        && _problem.IsOn("recombine") && DescentSearches.Hopping.IsAllowedOn(_problem);

    public void Review(SearchTask task, TaskReport report)
    {
        _problem.Structure = report.Structure ?? _problem.Structure;
        ResultOf(task.Info) = report.Best.Beats(ResultOf(task.Info)) ? report.Best : ResultOf(task.Info);
        _problem.HasSwept |= task.Info == LineSearch.Info;
        if (task.IsBet && report.Structure is not null)
        {
            // The probe's bet is lost, so what is left is planned afresh.
            (_stage, _opened, _problem.Races) = (Stage.Open, 0, 0);
        }
    }

    /// <summary>At least one task, and together no more than is left.</summary>
    /// <param name="standing">How the search stands.</param>
    /// <param name="merged">The parts that the last stage searched apart. Their evaluation together still counts for that stage.</param>
    public List<SearchTask> NextStage(SearchStanding standing, Evaluated? merged)
    {
        var isInRounds = standing.Remaining is null || setup.HasTarget;
        if (_problem.Budget == 0 || (isInRounds && standing.Spent >= _roundEnd))
        {
            BeginRound(standing, isInRounds);
        }

        var left = isInRounds ? Math.Min(standing.Remaining ?? long.MaxValue, _roundEnd - standing.Spent) : standing.Remaining!.Value;

        // The shares are parts of what the opening leaves.
        _problem.Budget = _stage == Stage.Open ? left : _problem.Budget;
        var averager = standing.IsNoisy ? Allowed.FirstOrDefault(search => left <= search.MostAveraged) : null;
        var searching = averager is null ? left : _problem.Budget <= Shares.AllAveraged ? 0 : left - Part(Shares.Averaging);
        var maker = new TaskMaker(setup, _problem, standing.Best);
        List<SearchTask> tasks = merged is not null ? [maker.FromBest(MarketSearches.Oscillating, 1) with { Start = merged }]
            : searching <= 0 ? [maker.FromBest(averager!, left) with { Budget = left, IsNoisy = true }]
            : [];

        // A stage that has nothing to do gives no task, and the next is asked.
        while (tasks.Count == 0)
        {
            (tasks, _stage) = Plan(maker, searching);
            tasks.RemoveAll(task => task.Budget <= 0);
        }

        if (merged is null)
        {
            Array.Fill(_results, Fitness.Failed);
            _before = standing.Best?.Fitness ?? Fitness.Failed;
        }

        return tasks.ConvertAll(task => task with { Seed = Generator.Derive(setup.Algorithm.Seed, _serial++) });
    }

    public void Persist(Archive archive)
    {
        _problem.Persist(archive);
        archive.Values<Fitness>(_results);
        archive.Value(ref _before);
        archive.Value(ref _stage);
        archive.Value(ref _roundEnd);
        archive.Value(ref _serial);
        archive.Value(ref _opened);
        archive.Value(ref _recombined);
        archive.Value(ref _waves);
    }

    // A round that would leave too little for a longer one takes it all.
    private void BeginRound(SearchStanding standing, bool isInRounds)
    {
        var first = (standing.Remaining is null ? setup.Algorithm.Widened(100) : 500) * (_problem.Dimension + 5);
        var length = Math.Max(3 * _problem.Budget, first);
        var areCostly = setup.Algorithm.IsCostly || setup.Algorithm.InFlight > 0 || standing.Remaining <= Shares.Tight;
        _problem.IsWorthModels = _problem.Budget == 0 && areCostly;
        _problem.Budget = standing.Remaining is { } rest && (!isInRounds || rest < 3 * length) ? rest : length;
        (_stage, _roundEnd, _opened, _waves, _problem.Races) = (Stage.Open, standing.Spent + _problem.Budget, 0, 0, 0);
        _recombined = 0;
        _problem.Pilots.Reset();
    }

    // Every transition is here: a stage's tasks, and the stage that follows them.
    private (List<SearchTask> Tasks, Stage Next) Plan(TaskMaker maker, long left)
    {
        var room = _waves > 0 ? left : left - Part(1 - Shares.FirstRaces(_problem));
        var mayRace = room > Part(Shares.LeastRace) + 2 && (_waves == 0 || _problem.IsOn("polish"));
        var forWave = left - Math.Min(Part(Shares.LastRaces(_problem)), left / 2);
        return _stage switch
        {
            Stage.Open when _opened < SearchRegistry.All.Count => (Open(maker, SearchRegistry.All[_opened++], left), Stage.Open),
            Stage.Open => ([], Stage.Race),
            Stage.Race when mayRace && Race(maker, room, left) is var race && race.Exists(task => task.Budget > 0) => (race, Stage.Reward),

            Stage.Reward when mayRace && Winner() is { } winner =>
                (maker.Divided(maker.FromBest(winner, (long)(Shares.Winner * room))), Stage.Race),
            Stage.Reward when IsAfterFirstLargeRace => ([], Stage.Race),
            Stage.Pilot => (ReviewPilot(), Stage.Piloted),
            Stage.Race or Stage.Reward or Stage.Piloted when NeedsPilot => (Pilot(maker, forWave), Stage.Pilot),
            Stage.Wave when _recombined < SearchRegistry.All.Count => (Recombine(maker, forWave), Stage.Wave),
            _ when forWave > Part(Shares.LeastWave) + 8 => (Wave(maker, forWave), Stage.Wave),
            Stage.Wave => ([], Stage.Race),

            // No search gains any more, and too little is left for a new start.
            _ => (maker.Divided(maker.FromBest(LastResort, left)), Stage.Race),
        };
    }

    private List<SearchTask> Open(TaskMaker maker, SearchInfo search, long left) =>
        search.IsAllowedOn(_problem) && (search.OpensAnyProblem || !AnnealingSearch.Leads(_problem))
            ? maker.Divided(maker.Whole(search, Math.Min(left, search.Opening(_problem, left))))
            : [];

    private List<SearchTask> Race(TaskMaker maker, long room, long left)
    {
        List<SearchTask> race = [];
        foreach (var search in Allowed)
        {
            var budget = Math.Min(left, search.Trial(_problem, room));
            race.AddRange(maker.Divided(maker.FromBest(search, budget)));
            left -= budget;
        }

        _problem.Races++;
        return race;
    }

    // From a poor point a race shows which search is quick at first, and not which goes furthest. That is the descent, if it keeps up.
    // Otherwise a second race follows.
    private SearchInfo? Winner() =>
        Ranked.FirstOrDefault() is not { } first || !ResultOf(first).Beats(_before) || ResultOf(first).IsCloseTo(_before) ? null
        : !_problem.IsOn("shift") ? Ranked.MinBy(search => search.Number)
        : !IsAfterFirstLargeRace ? first
        : Ranked.Contains(DescentSearches.Descent) && GainOf(DescentSearches.Descent) >= Shares.KeepingUp * GainOf(first)
            ? DescentSearches.Descent
            : null;

    private double GainOf(SearchInfo search) => _before.Cost - ResultOf(search).Cost;

    // Two series of descents beside the populations, each on its own, to see which kind suits the problem.
    private List<SearchTask> Pilot(TaskMaker maker, long room)
    {
        var (mix, (populations, descents)) = (Mix(), _problem.Pilots.Next!.Value);
        var tasks = mix.SelectMany(entry => maker.Copies(entry.Search, Math.Min(room / 2, Part(populations)), 1.0 / mix.Count))
            .Concat(Enumerable.Repeat(maker.FromBest(DescentSearches.Hopping, Math.Min(room / 2, Part(descents)) / 2), 2));
        return [.. tasks.Select(task => task with { Intake = Intake.Never })];
    }

    private List<SearchTask> ReviewPilot()
    {
        _problem.Pilots.Review(Mix().Min(entry => ResultOf(entry.Search)), ResultOf(DescentSearches.Hopping));
        return [];
    }

    // What is left goes to the searches that have yet to recombine, by their shares.
    private List<SearchTask> Recombine(TaskMaker maker, long budget)
    {
        var (total, search) = (RecombiningLeft, SearchRegistry.All[_recombined++]);
        budget = search.RecombiningOn(_problem) is > 0 and var share ? (long)(budget * share / total) : 0;

        // Descents stall at kinks, where CMA-ES goes on. Under constraints it has had too little of the first wave to get there.
        var forKinks = search == DescentSearches.Hopping && setup.Islands > 1 && CmaesSearches.Narrow.IsAllowedOn(_problem)
            && _problem is { IsAmple: true, IsConstrained: true, HasEqualities: false, Discrete: 0 } ? (long)(Shares.Kinks * budget) : 0;
        return
        [
            .. maker.Together(search, budget - forKinks, setup.Islands - (forKinks > 0 ? 1 : 0)),
            maker.FromBest(CmaesSearches.Narrow, forKinks),
        ];
    }

    // A wave that follows another goes to the two searches that did best in that, four to one. After the first, the better one
    // makes two starts, so that it does not keep the other islands waiting.
    private List<SearchTask> Wave(TaskMaker maker, long budget)
    {
        var (mix, starts) = (Mix(), _waves > 0 ? Math.Min(2, setup.Islands) : 1);
        var follows = _stage == Stage.Wave || (_stage == Stage.Piloted && _problem.Pilots.RankPopulations);
        var ranked = follows && _problem.IsOn("shift") ? Ranked.Intersect(mix.Select(entry => entry.Search)).ToList() : [];
        mix = ranked is [var first, ..]
            ? [.. Enumerable.Repeat((first, 4.0 / starts), starts), .. ranked.Skip(1).Take(1).Select(second => (second, 1.0))]
            : mix;
        var heldBack = _waves++ > 0 ? 0 : RecombiningLeft > 0 ? RecombiningLeft : mix.Count > 1 ? Shares.HeldBack : 0;
        var (total, part) = (mix.Sum(entry => entry.Weight), 1 - heldBack);
        return [.. mix.SelectMany(entry => maker.Copies(entry.Search, part * budget, entry.Weight / total))];
    }

    // The searches of a first wave and their weights. Where the user has turned off all that suit, any population will do.
    private List<(SearchInfo Search, double Weight)> Mix() =>
    [
        .. Allowed.Select(search => (search, search.Share(_problem).Weight)).Where(entry => entry.Weight > 0)
            .OrderBy(entry => entry.search.Share(_problem).Place)
            .DefaultIfEmpty((Allowed.Intersect([LshadeSearch.Info, CmaesSearches.Wide]).FirstOrDefault(MarketSearches.Balanced), 1)),
    ];

    private ref Fitness ResultOf(SearchInfo search) => ref _results[SearchRegistry.All.TakeWhile(other => other != search).Count()];

    private long Part(double share) => (long)(share * _problem.Budget);
}
