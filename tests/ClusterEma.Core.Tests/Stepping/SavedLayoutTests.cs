using System.IO.Compression;

namespace ClusterEma.Core.Tests.Stepping;

/// <summary>Checkpoints hold the same bytes of each algorithm, so these states stand for both formats.</summary>
public sealed class SavedLayoutTests
{
    private static readonly string Fixture = Repository.PathOf("tests/ClusterEma.Core.Tests/Fixtures/ask-tell-1-layouts.zip");

    private static readonly string[] Algorithms =
    [
        "ema", "ema-mql5", "emga", "ema-qb", "ema-sce", "ema-sce-qb", "seto", "ema-adaptive", "ga", "qb", "sce", "pso", "de", "lshade",
        "cmaes", "random",
    ];

    [Fact]
    public void A_state_of_version_1_of_every_search_is_read_whole_and_goes_on_improving()
    {
        (string Name, Problem Problem, RunOptions Options, int SavedAt)[] cases =
        [
            .. Algorithms.Select(name => (name, Bowl(6, 1), new RunOptions { Algorithm = name, Islands = 1, Evaluations = 9000 }, 300)),

            // With many variables: the race of sparse trades, sep-CMA-ES and L-BFGS, and a sum that islands trade in parts.
            ("auto-race", Bowl(170, 1), new RunOptions { Algorithm = "auto", Islands = 3, Evaluations = 30_000 }, 2000),
            ("auto-parts", Bowl(200, 0), new RunOptions { Algorithm = "auto", Islands = 2, Evaluations = 5000 }, 1000),
        ];

        using var states = ZipFile.OpenRead(Fixture);
        Assert.All(cases, each =>
        {
            using MemoryStream state = new();
            using var entry = states.GetEntry(each.Name)!.Open();
            entry.CopyTo(state);
            var run = AskTell.Restore(state.ToArray(), each.Problem, each.Options);
            var saved = run.Result;

            var result = Drive(run, each.Problem, long.MaxValue).Result;

            Assert.InRange(saved.Evaluations, each.SavedAt, each.SavedAt + 200);
            Assert.Equal(each.Options.Evaluations, result.Evaluations);
            Assert.InRange(result.Best!.Value, 0, 0.99 * saved.Best!.Value);
        });
    }

    private static Problem Bowl(int variables, double coupling) => Problem.Minimize(
        x => x.Sum(value => Math.Pow(value - 1, 2)) + (coupling * Math.Pow(x.Sum() - variables, 2)),
        Variable.Continuous("x", -5, 5).Repeat(variables));

    private static AskTell Drive(AskTell run, Problem problem, long evaluations)
    {
        while (!run.IsDone && (evaluations == long.MaxValue || run.Result.Evaluations < evaluations))
        {
            run.Tell(run.Ask().Select(point => problem.Evaluate(point).Value));
        }

        return run;
    }
}
