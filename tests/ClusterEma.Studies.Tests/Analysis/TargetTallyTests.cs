using System.Text.Json.Nodes;
using ClusterEma.Kernels;
using ClusterEma.Model;
using ClusterEma.Storage;
using ClusterEma.Studies.Analysis;
using ClusterEma.Studies.Design;
using ClusterEma.Studies.Exports;
using ClusterEma.Studies.Journals;
using static ClusterEma.Studies.Tests.Analysis.StudyAnalyzerTests;

namespace ClusterEma.Studies.Tests.Analysis;

public sealed class TargetTallyTests
{
    [Theory]
    [InlineData("sphere", 101, 0)]
    [InlineData("sphere", 100, 1)]
    [InlineData("sphere", 1, 11)]
    [InlineData("sphere", 1.1e-8, 50)]
    [InlineData("sphere", 1e-8, 51)]
    [InlineData("hilly", 0.5, 12)]
    [InlineData("dispatch-13", 0.5, 12)]
    [InlineData("dispatch-13", 0.01, 51)]
    public void An_error_reaches_the_targets_above_it_and_all_of_them_within_the_digits_known(string name, double error, int targets)
    {
        var summary = Summarize(
            Base with { Problems = [name] }, cell => (100, [(10, cell.Case.Problem.Signed(cell.Case.BestKnown!.Value) + error)]));

        var shares = Assert.Single(summary.TargetsReached);
        Assert.Equal(shares.Evaluations.Select(at => at < 10 ? 0 : targets / 51.0), shares.Curves[0].Shares);
    }

    [Fact]
    public void Shares_agree_with_a_direct_count_when_cases_end_at_different_budgets()
    {
        var random = new Generator(3);
        var study = Base with { Problems = ["sphere", "ackley", "step"], Dimensions = [7, 2] };
        var plan = StudyPlan.Of(study);
        var records = plan.Cells.SelectMany(cell => plan.Seeds.Select(seed => (cell, seed))).ToDictionary(run => run, run =>
        {
            var end = (run.cell.Case.Dimension * 100) + random.Below(90);
            var costs = Enumerable.Range(0, 9).Select(_ => Math.Pow(10, 3 - (12 * random.Uniform()))).OrderDescending();
            var times = Enumerable.Range(0, 9).Select(_ => 1L + random.Below(end)).Order();
            return new RunRecord(run.seed, new Fitness(0, 0), end, 1, null, [.. times.Zip(costs)]);
        });

        var all = StudyAnalyzer.Summarize(plan, (cell, seed) => records[(cell, seed)]).TargetsReached;

        Assert.Equal([(null, 6), (2, 3), (7, 3)], all.Select(shares => (shares.Dimension, shares.Cases)));
        Assert.All(all, shares => Assert.All(shares.Curves, curve => Assert.Equal(
            shares.Evaluations.Select(at => records
                .Where(run => run.Key.cell.Algorithm == curve.Algorithm)
                .Where(run => shares.Dimension is null || run.Key.cell.Case.Dimension == shares.Dimension)
                .SelectMany(run => TargetTally.Errors.Select(error => run.Value.CostAt(at) <= error ? 1 : 0)).Average()),
            curve.Shares)));
    }

    [Fact]
    public void A_problem_without_a_best_known_value_is_left_out_and_both_exports_hold_the_rest()
    {
        using var scratch = new Scratch();
        var own = scratch.Write("own.toml", "minimize = 'x'\n[variables]\nx = { min = 0, max = 1 }");
        (long, (long, double)[]) Run(StudyCell cell) => (2, cell.Algorithm == "de" ? [(2, 0)] : []);
        var summary = Summarize(Base with { Problems = [own, "sphere"] }, Run);
        using var csv = new StringWriter();
        StudyCsv.TargetsReached(csv, summary);
        var json = JsonNode.Parse(JsonOutput.ToBytes(writer => StudyJson.Write(writer, summary, "out")))!;

        Assert.Empty(Summarize(Base with { Problems = [own] }, Run).TargetsReached);
        Assert.Equal("dimension,cases,algorithm,evaluations,share\n,1,de,1,0\n,1,de,2,1\n,1,ga,1,0\n,1,ga,2,0\n", csv.ToString());
        Assert.Equal(
            """[{"dimension":null,"cases":1,"evaluations":[1,2],"curves":"""
            + """[{"algorithm":"de","shares":[0,1]},{"algorithm":"ga","shares":[0,0]}]}]""",
            json["targets_reached"]!.ToJsonString());
    }

    private static StudySummary Summarize(StudyDefinition study, Func<StudyCell, (long End, (long, double)[] Curve)> run) =>
        StudyAnalyzer.Summarize(
            StudyPlan.Of(study), (cell, seed) => new RunRecord(seed, new Fitness(0, 0), run(cell).End, 1, null, run(cell).Curve));
}
