using ClusterEma.Algorithms;
using ClusterEma.Model;
using ClusterEma.Problems.Sources;
using ClusterEma.Registry;
using ClusterEma.Runs;
using ClusterEma.Studies.Papers;
using ClusterEma.Studies.Replication;

namespace ClusterEma.Studies.Tests.Papers;

public sealed class ProtocolTests
{
    [Theory]
    [InlineData("ema", "functions", 48, 50, "sphere 30", 50, 780_050)]
    [InlineData("ema", "functions", 48, 50, "rosenbrock 30", 50, 3_120_050)]
    [InlineData("ema", "risks", 7, 50, "g", 50, 780_050)]
    [InlineData("emga", "functions", 48, 50, "step 50", 50, 1_280_050)]
    [InlineData("emga", "dispatch", 2, 50, "ema", 50, 390_050)]
    [InlineData("emga", "dispatch", 2, 50, "emga", 50, 256_050)]
    [InlineData("hybrids", "time-20", 72, 50, "ackley qb", 50, 780_050)]
    [InlineData("seto", "functions", 32, 30, "F10 zettl", 25, 2000)]
    [InlineData("seto", "functions", 32, 30, "F20 sphere", 25, 30_000)]
    [InlineData("seto", "cec", 16, 30, "F33 (CEC4) by name", 25, 10_000)]
    [InlineData("seto", "large", 22, 30, "F27 rastrigin", 25, 1_000_000)]
    [InlineData("seto", "designs", 4, 30, "bearing", 25, 100_000)]
    [InlineData("mql5", "stand", 9, 10, "forest 1000", 60, 9960)]
    public void An_experiment_has_the_papers_cases_runs_population_and_budget(
        string paper, string name, int cases, int runs, string label, int population, long evaluations)
    {
        var experiment = Find(paper, name);
        var options = experiment.Tables[0].Cells.Single(cell => cell.Label == label).Trial.Options;

        Assert.Equal((cases, runs), (experiment.Tables[0].Cells.Count, experiment.PaperRuns));
        Assert.Equal((population, evaluations), (options.Parameters["population"], options.Evaluations));
    }

    [Fact]
    public void Each_function_has_its_own_risks()
    {
        var parameters = Find("emga", "functions").Tables[0].Cells.Single(cell => cell.Label == "rastrigin 20").Trial.Options.Parameters;

        Assert.Equal((0.1, 1e-10, 0.8, 0.7), (parameters["g1-start"], parameters["g1-end"], parameters["g2-start"], parameters["g2-end"]));
    }

    [Fact]
    public void Every_trial_is_a_valid_run_on_one_island_in_the_sense_of_its_cell() => Assert.All(
        PaperRegistry.All.SelectMany(paper => paper.Experiments).Where(experiment => experiment.SkipReason is null),
        experiment => Assert.All(Replicator.Trials(experiment, 1), entry =>
        {
            var problem = entry.Trial.Source.Load().Problem;
            Assert.Equal(1, Planner.Plan(problem, entry.Trial.Options).Islands);
            Assert.Equal(problem.Sense, experiment.Tables[0].Cells.First(cell => cell.Trial == entry.Pattern).Sense);
        }));

    [Theory]
    [InlineData("ema", 2)]
    [InlineData("ema-qb", 2)]
    [InlineData("ema-sce", 2)]
    [InlineData("ema-sce-qb", 2)]
    [InlineData("emga", 3)]
    public void An_iteration_is_budgeted_at_what_the_algorithm_really_evaluates(string name, int batches)
    {
        const int Iterations = 5;
        var trial = MarketProtocol.Trial(name, new ProblemSource("sphere"), Iterations, null);
        var info = AlgorithmRegistry.Parse(name)[0];
        var box = trial.Source.Load().Problem.Space.Box;
        var algorithm = info.Create(new AlgorithmSetup(box, new Settings(info, trial.Options.Parameters), 1, new Horizon(1000)));

        long evaluations = 0;
        for (var batch = 0; batch <= Iterations * batches; batch++)
        {
            var count = algorithm.Ask().Count;
            algorithm.Tell(new Fitness[count]);
            evaluations += count;
        }

        Assert.Equal(evaluations, trial.Options.Evaluations);
    }

    [Theory]
    [InlineData("emga", "dispatch", "The printed EMA", true, "32704.4507")]
    [InlineData("emga", "dispatch", "The printed EMGA", false, "32706.9428")]
    [InlineData("seto", "designs", "The printed bearing", false, "81843.45")]
    public void A_printed_design_is_judged_by_evaluating_it(string paper, string name, string statement, bool holds, string value)
    {
        var experiment = Find(paper, name);
        var claim = experiment.Claims.Single(claim => claim.Statement.StartsWith(statement, StringComparison.Ordinal));

        var verdict = claim.Judge(new Findings(experiment, 1, new Dictionary<Table, Figure[]>()));

        Assert.Equal(holds, verdict.Holds);
        Assert.Contains(value, verdict.Evidence, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(1, true)]
    [InlineData(0.9, false)]
    [InlineData(1.1, false)]
    public void The_stands_score_holds_only_within_sampling_error(double factor, bool holds)
    {
        var stand = Find("mql5", "stand");
        var figures = stand.Tables.ToDictionary(
            table => table, table => table.Cells.Select(cell => new Figure(cell, factor * cell.Published!.Value, 0)).ToArray());

        Assert.Equal(holds, new Findings(stand, 10, figures).Verdicts.Single().Verdict.Holds);
    }

    private static Experiment Find(string paper, string name) => PaperRegistry.Find(paper).Experiments.Single(e => e.Name == name);
}
