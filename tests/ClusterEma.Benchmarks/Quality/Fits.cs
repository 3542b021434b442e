using ClusterEma.Tests;

namespace ClusterEma.Benchmarks.Quality;

/// <summary>NIST's sets for nonlinear regression, from the folder that EMA_NIST_DATA names, with default options.</summary>
internal static class Fits
{
    private const int Seeds = 5;

    public static void Print()
    {
        var sets = NistSet.ReadAll(
            Environment.GetEnvironmentVariable("EMA_NIST_DATA")
                ?? throw new InvalidOperationException("Set EMA_NIST_DATA to the data's folder."));
        Markdown.Header($"NIST's {sets.Length} sets, seeds 1 to {Seeds}", "Given", "Evaluations", "Sets solved, by seed", "Missed");
        foreach (var budget in new long?[] { null, 300 })
        {
            Row("Start 1", budget, set => set.FromStart(0), needsErrors: true);
            Row("Start 2", budget, set => set.FromStart(1), needsErrors: true);
        }

        Row("±10 times", null, set => set.Within(10), needsErrors: false);
        Row("±1000 times", null, set => set.Within(1000), needsErrors: false);
        RoundedFits.Print(sets);

        void Row(string given, long? budget, Func<NistSet, Problem> state, bool needsErrors)
        {
            var missed = Enumerable.Range(1, Seeds).Select(seed => sets.AsParallel().Where(set =>
                new PlainLoop(state(set), new() { Seed = seed, Evaluations = budget }).Result().Best is var best
                && !(set.HasSum(best) && (!needsErrors || set.HasErrors(best)))).Select(set => set.Name).ToList()).ToList();
            Markdown.Row(
                given,
                budget is null ? "default" : $"{budget}",
                string.Join(", ", missed.Select(names => sets.Length - names.Count)),
                string.Join(
                    ", ", missed.SelectMany(names => names).Order().CountBy(name => name).Select(name => $"{name.Key} ({name.Value})")));
        }
    }
}
