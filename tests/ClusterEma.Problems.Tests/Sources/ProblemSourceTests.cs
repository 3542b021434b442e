using ClusterEma.Problems.Sources;

namespace ClusterEma.Problems.Tests.Sources;

public sealed class ProblemSourceTests
{
    [Fact]
    public void A_name_of_the_catalogue_keeps_its_dimension_and_shift()
    {
        var source = ProblemSource.Resolve("Sphere", 7, 3);

        Assert.Equal(new ProblemSource("sphere", null, 7, 3), source);
        Assert.Equal(7, source.Load().Problem.Variables[0].Count);
    }

    [Fact]
    public void A_file_loads_after_it_is_gone_even_if_named_like_a_problem_of_the_catalogue()
    {
        using var scratch = new Scratch();
        var path = scratch.Write("sphere", "maximize = 'y'\n[variables]\ny = { min = 0, max = 1 }\n[run]\nislands = 3");
        var source = ProblemSource.Resolve(path, null, null);
        File.Delete(path);

        var (problem, defaults) = source.Load();

        Assert.Equal((Sense.Maximize, 3), (problem.Sense, defaults.Islands));
    }
}
