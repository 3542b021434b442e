namespace ClusterEma.Problems.Tests.Sources;

public sealed class ProblemLoaderTests
{
    [Fact]
    public void A_file_comes_with_its_run_table_and_can_be_searched_by_ask_and_tell()
    {
        var (problem, defaults) = ProblemLoader.FromFile(Repository.PathOf("examples/pressure-vessel.toml"));
        Assert.Equal(50_000, defaults.Evaluations);
        var options = defaults with { Evaluations = 600, Seed = 1 };
        var run = new AskTell(problem, options);
        while (!run.IsDone)
        {
            run.Tell(run.Ask().Select(point =>
            {
                var solution = problem.Evaluate(point);
                var response = new Response(solution.Value);
                solution.Constraints.ToList().ForEach(constraint => response[constraint.Name] = constraint.Value);
                return response;
            }));
        }

        Assert.Equal(new PlainLoop(problem, options).Result().Fingerprint(), run.Result.Fingerprint());
    }

    [Fact]
    public void A_name_of_the_catalogue_is_no_file_and_a_file_no_name()
    {
        Assert.Contains("sphere", ProblemLoader.CatalogueNames);
        Assert.Equal(25, ProblemLoader.FromCatalogue("sphere", dimension: 2).Evaluate(3, 4).Value);
        Assert.Throws<InputException>(() => ProblemLoader.FromFile("sphere"));
        Assert.Throws<InputException>(() => ProblemLoader.FromCatalogue(Repository.PathOf("examples/pressure-vessel.toml")));
    }
}
