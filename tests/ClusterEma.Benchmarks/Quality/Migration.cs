using ClusterEma.Runs;
using ClusterEma.Studies.Statistics;

namespace ClusterEma.Benchmarks.Quality;

/// <summary>The default on rugged problems, beside the same islands kept apart. Each has its default budget, and a quarter of it.</summary>
internal static class Migration
{
    private const int Runs = 25;

    // Relative errors below this tie.
    private const double Floor = 1e-8;

    public static void Print()
    {
        Markdown.Header(
            $"Migration, {Runs} runs on four islands",
            "Problem", "Evaluations", "Within 1e-6", "Apart", "Median relative error", "Apart", "Chance to be better", "p");
        Contest[] contests =
        [
            Contest.Of("dispatch-13"), Contest.Of("dispatch-40"), Contest.Constrained.Single(contest => contest.Problem.Name == "g02"),
            Contest.Of("lennard-jones-38"),
        ];
        foreach (var (contest, parts) in contests.SelectMany(contest => new[] { (contest, 1), (contest, 4) }))
        {
            var budget = RunPlan.DefaultBudget(contest.Problem) / parts;
            double[] Errors(Topology? topology) => Array.ConvertAll(
                contest.Errors(budget, Runs, new() { Islands = 4, Topology = topology }),
                error => Math.Max(Floor, error / Math.Abs(contest.BestKnown)));
            var (together, apart) = (Errors(null), Errors(Topology.None));
            var test = Wilcoxon.RankSum(together, apart);
            Markdown.Row(
                contest.Problem.Name, (double)budget, together.Count(error => error <= 1e-6), apart.Count(error => error <= 1e-6),
                Sample.Median(together), Sample.Median(apart), test.Effect, test.P);
        }
    }
}
