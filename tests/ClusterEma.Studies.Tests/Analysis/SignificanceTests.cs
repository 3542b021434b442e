using System.Text.Json;
using ClusterEma.Storage;
using ClusterEma.Studies.Analysis;
using ClusterEma.Studies.Exports;
using ClusterEma.Studies.Statistics;
using static ClusterEma.Studies.Tests.Analysis.StudyAnalyzerTests;

namespace ClusterEma.Studies.Tests.Analysis;

public sealed class SignificanceTests
{
    private static readonly string[] Names = ["de", "ga", "pso", "ema", "random"];

    // With m pairs, n problems need m·2/2^n < 0.05, and n runs m·2/C(2n, n) < 0.05.
    [Theory]
    [InlineData(2, 6, 4)]
    [InlineData(3, 7, 5)]
    [InlineData(5, 9, 6)]
    public void The_clearest_result_is_untestable_below_the_stated_size_and_significant_at_it(int algorithms, int problems, int runs)
    {
        var (small, enough) = (Clear(algorithms, problems - 1, runs - 1), Clear(algorithms, problems, runs));

        Assert.All(small.Overall.Pairs, pair => Assert.Equal(Verdict.TooFewProblems, pair.SignedRank.Verdict));
        Assert.All(small.Cases.SelectMany(problem => problem.Tests), test => Assert.Equal(Verdict.TooFewRuns, test.Verdict));
        Assert.All(small.Overall.Standings, standing => Assert.Equal((algorithms - 1) * (problems - 1), standing.Untestable));
        Assert.Collection(
            small.Notes,
            note => Assert.Contains($"rank-sum test needs at least {runs} ", note),
            note => Assert.Contains($"signed-rank test needs at least {problems} ", note));
        Assert.All(enough.Overall.Pairs, pair => Assert.Equal(Verdict.Better, pair.SignedRank.Verdict));
        Assert.All(enough.Cases.SelectMany(problem => problem.Tests), test => Assert.Equal(Verdict.Better, test.Verdict));
        Assert.Empty(enough.Notes);
    }

    [Fact]
    public void Equal_results_many_ties_and_a_test_that_found_nothing_are_told_apart()
    {
        var study = Summarize(Base with { Dimensions = [1, 2, 3, 4, 5, 6], Runs = 10 }, (cell, seed) => new(
            cell.Algorithm == "de" ? cell.Case.Dimension == 3 ? seed : 0
            : cell.Case.Dimension switch { 2 => seed / 9, 3 => seed + 0.5, _ => 0 },
            0));

        Assert.Equal(
            [Verdict.Equal, Verdict.TooManyTies, Verdict.NotSignificant], study.Cases.Take(3).Select(problem => problem.Tests[0].Verdict));
        Assert.Equal(Verdict.TooManyTies, study.Overall.Pairs[0].SignedRank.Verdict);
        Assert.Equal(Verdict.TooManyTies, study.Overall.Friedman!.Verdict);
        Assert.Equal(["In 1 of 6 rank-sum", "In 1 of 1 signed-r"], study.Notes.Select(note => note[..18]));
    }

    [Theory]
    [InlineData(4, "too few problems to tell")]
    [InlineData(5, "too few problems to tell")]
    [InlineData(6, "the ranks differ")]
    public void Friedmans_test_of_two_algorithms_is_no_surer_than_as_many_coins(int problems, string verdict)
    {
        var test = Clear(2, problems, 1).Overall.Friedman!;

        Assert.Equal(2 / Math.Pow(2, problems), test.P, 1e-12);
        Assert.Equal(verdict, test.Verdict.Words);
    }

    [Fact]
    public void The_least_p_is_the_least_of_all_splits_of_the_same_values()
    {
        var random = new Random(1);
        for (var round = 0; round < 40; round++)
        {
            double[] values = [.. Enumerable.Range(0, 8).Select(_ => (double)random.Next(1 + (round % 5)))];
            var masks = Enumerable.Range(0, 256).ToList();
            var splits = masks.Where(mask => int.PopCount(mask) == 4)
                .Select(mask => Wilcoxon.RankSum<double>([.. Chosen(mask)], [.. Chosen(~mask)])).ToList();
            var signs = masks.ConvertAll(mask => Wilcoxon.SignedRank([.. Chosen(mask), .. Chosen(~mask).Select(value => -value)]));

            Assert.Equal([splits.Min(test => test.P)], splits.Select(test => test.LeastP).Distinct());
            Assert.Equal([signs.Min(test => test.P)], signs.Select(test => test.LeastP).Distinct());

            IEnumerable<double> Chosen(int mask) => values.Where((_, i) => ((mask >> i) & 1) == 1);
        }
    }

    [Fact]
    public void The_chance_of_agreement_is_the_share_of_arrangements_with_the_largest_statistic()
    {
        int[][] orders = [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];
        var random = new Random(1);
        for (var round = 0; round < 40; round++)
        {
            double[][] rows = [.. Enumerable.Range(0, 3).Select(_ => Sample.Ranks(random.GetItems<int>([0, 1, 2], 3)))];
            double[] all =
            [
                .. from a in orders from b in orders from c in orders
                   select Comparisons.Friedman([Arranged(0, a), Arranged(1, b), Arranged(2, c)]).Statistic,
            ];

            Assert.Equal(all.Average(statistic => statistic == all.Max() ? 1 : 0), Comparisons.ChanceOfAgreement(rows), 1e-12);

            double[] Arranged(int row, int[] order) => Array.ConvertAll(order, column => rows[row][column]);
        }
    }

    [Fact]
    public void Every_export_says_that_a_study_is_too_small()
    {
        var study = Clear(2, 3, 3);
        using var json = JsonDocument.Parse(JsonOutput.ToBytes(writer => StudyJson.Write(writer, study, "out")));
        var test = json.RootElement.GetProperty("overall").GetProperty("pairs")[0].GetProperty("signed_rank");

        Assert.Equal("tie, too few problems to tell", $"{test.GetProperty("outcome")}, {test.GetProperty("verdict")}");
        Assert.Equal(2, json.RootElement.GetProperty("notes").GetArrayLength());
        Assert.Contains("\nrank-sum,sphere,1,false,de,ga,0,0.1,0.1,1,tie,,,,,0.1,too few runs to tell\n", Text(StudyCsv.Tests));
        Assert.Matches(@"\nfriedman,{6}3,0\.2\d+,{8}0\.2\d+,too few problems to tell\n", Text(StudyCsv.Tests));
        Assert.Contains("\nde,1,0,3,0,3\n", Text(StudyCsv.Ranks));
        Assert.All(
            [Text(Typesetting.Markdown), Text(Typesetting.Latex)],
            text => Assert.All([.. study.Notes, "3 (3 untestable)", " too few problems to tell "], part => Assert.Contains(part, text)));

        string Text(Action<TextWriter, StudySummary> write)
        {
            using var text = new StringWriter();
            write(text, study);
            return text.ToString();
        }
    }

    // Every run of an algorithm beats every run of the next.
    private static StudySummary Clear(int algorithms, int problems, int runs) => Summarize(
        Base with { Algorithms = Names[..algorithms], Dimensions = [.. Enumerable.Range(1, problems)], Runs = runs },
        (cell, seed) => new((100 * cell.Case.Dimension * Array.IndexOf(Names, cell.Algorithm)) + seed, 0));
}
