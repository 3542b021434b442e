using ClusterEma.Algorithms.Auto.Searches;
using ClusterEma.Model;

namespace ClusterEma.Algorithms.Auto;

/// <summary>Turns the evaluations that a search gets into tasks for the islands. The tasks have no seed yet.</summary>
internal sealed class TaskMaker(SchedulerSetup setup, ProblemTraits problem, Evaluated? best)
{
    private const int FewestPerPart = 100;
    private const int MostCopies = 256;

    // The best point, where its magnitudes narrow the bounds.
    private readonly double[] _around = best is not null && MagnitudeSearch.Info.IsAllowedOn(problem)
        && Magnitudes.Around(setup.Algorithm.Box, best.Point) != setup.Algorithm.Box ? best.Point : [];

    /// <summary>A task within the user's own bounds, which knows the best point.</summary>
    public SearchTask Whole(SearchInfo search, long budget) =>
        new(search.Number, budget, Seed: 0) { Start = best, Structure = problem.Structure ?? Structure.None };

    // Models find their own scale, and keep the known points that lie further out.
    public SearchTask FromBest(SearchInfo search, long budget) =>
        Whole(search, Rounded(budget)) with { Around = search == SurrogateSearch.Info ? [] : _around, IsBet = problem.BetsOnBlocks };

    /// <summary>Where it can, a part of the variables for each island. One evaluation is kept back to put the parts together.</summary>
    public List<SearchTask> Divided(SearchTask task)
    {
        var most = task.Structure.Groups is [] ? setup.Islands : Math.Min(setup.Islands, task.Structure.Units(problem.Dimension).Count());
        var parts = !task.Info.IsDivisible || best is null || problem.IsConstrained || task.Structure.AreLinked
            || task.Budget < 100 * setup.Islands
            ? 1
            : Math.Clamp(problem.Dimension / FewestPerPart, 1, most);
        var each = parts == 1 ? task.Budget : Rounded((task.Budget - 1) / parts);
        return [.. Enumerable.Range(0, parts).Select(part => task with { Budget = each, Part = part, Parts = parts })];
    }

    /// <summary>The same search on so many islands, each building on its own elites and those that migrate to it.</summary>
    public IEnumerable<SearchTask> Together(SearchInfo search, long budget, int islands) =>
        Enumerable.Repeat(FromBest(search, budget / islands) with { Intake = Intake.Always, Start = null, Around = [] }, islands);

    /// <summary>Independent starts. A very large budget makes both more and longer ones, and enough of them for many islands.</summary>
    public IEnumerable<SearchTask> Copies(SearchInfo search, double waveBudget, double share)
    {
        var (budget, small) = (waveBudget * share, 1000.0 * (problem.Dimension + 5));
        var copies = (int)Math.Clamp(Math.Sqrt(budget / (10 * small)), 1, MostCopies);

        // With many variables no start converges in any case, so short ones lose little and keep all islands busy.
        var affordable = problem.IsLarge ? budget / (10.0 * problem.Dimension) : setup.Islands > 4 ? budget / small : 1;
        copies = Math.Max(copies, (int)Math.Min(Math.Round(share * setup.Islands), affordable));

        // Narrow bounds are a bet, so every other start has the user's own.
        copies = Math.Max(copies, _around is [] ? 1 : 2);
        var task = FromBest(search, (long)(budget / copies)) with { Start = search.BuildsOnBest ? best : null };
        return Enumerable.Range(0, copies).Select(copy => copy % 2 == 0 ? task : task with { Around = [] });
    }

    private long Rounded(long budget) => budget - (budget > 8 * setup.Algorithm.BatchWidth ? budget % setup.Algorithm.BatchWidth : 0);
}
