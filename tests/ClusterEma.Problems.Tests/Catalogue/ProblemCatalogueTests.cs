using ClusterEma.Problems.Catalogue;

namespace ClusterEma.Problems.Tests.Catalogue;

public sealed class ProblemCatalogueTests
{
    [Theory]
    [InlineData("ackley", 32, 0)]
    [InlineData("griewank", 600, 0)]
    [InlineData("penalized-1", 50, -1)]
    [InlineData("penalized-2", 50, 1)]
    [InlineData("quartic", 1.28, 0)]
    [InlineData("rastrigin", 5.12, 0)]
    [InlineData("rosenbrock", 30, 1)]
    [InlineData("schwefel-1.2", 100, 0)]
    [InlineData("schwefel-2.21", 100, 0)]
    [InlineData("schwefel-2.22", 10, 0)]
    [InlineData("sphere", 100, 0)]
    [InlineData("step", 200, 0)]
    public void A_function_is_one_vector_of_30_with_the_published_bounds_and_optimum(string name, double bound, double optimum)
    {
        var entry = ProblemCatalogue.Find(name);
        var x = Assert.Single(entry.Create(null, null).Variables);

        Assert.Equal(("x", true), (x.Name, x.IsVector));
        Assert.Equal(Enumerable.Repeat(-bound, 30), x.Min.ToArray());
        Assert.Equal(Enumerable.Repeat(bound, 30), x.Max.ToArray());
        Assert.Equal(Enumerable.Repeat(optimum, 30), entry.Optimum(null, null)!);
        Assert.Equal($"[{-bound}, {bound}]", entry.Bounds);
    }

    [Fact]
    public void Every_entry_is_found_by_its_name_in_any_case() =>
        Assert.All(ProblemCatalogue.All, entry => Assert.Same(entry, ProblemCatalogue.Find(entry.Name.ToUpperInvariant())));

    [Fact]
    public void A_misspelt_name_gets_a_suggestion() => Assert.Equal(
        "Unknown problem 'rastrign'. Did you mean 'rastrigin'?",
        Assert.Throws<InputException>(() => ProblemCatalogue.Find("rastrign")).Message);

    [Theory]
    [InlineData("sphere", 0)]
    [InlineData("sphere", -3)]
    [InlineData("sphere", int.MaxValue)]
    [InlineData("rosenbrock", 1)]
    public void An_unsuitable_dimension_is_refused_with_its_option(string name, int dimension)
    {
        var error = Assert.Throws<InputException>(() => ProblemCatalogue.Find(name).Create(dimension, null));
        Assert.Equal("dim", error.Option);
        Assert.EndsWith($"not {dimension}.", error.Message);
    }

    [Fact]
    public void An_entry_of_fixed_size_takes_its_own_dimension_only()
    {
        var entry = new TestFunction("plane", "", "", -1, 1, _ => Unimodal.Sphere) { DefaultDimension = 2, IsScalable = false };
        Assert.Equal(2, entry.Create(2, null).Space.ValueCount);
        Assert.Equal("'plane' always has 2 variables, not 3.", Assert.Throws<InputException>(() => entry.Create(3, null)).Message);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(long.MinValue)]
    public void A_shift_spreads_the_optimum_over_the_middle_80_percent_and_follows_from_its_seed(long seed)
    {
        var sphere = ProblemCatalogue.Find("sphere");
        var optimum = sphere.Optimum(2000, seed)!;

        Assert.InRange(optimum.Min(), -80, -79);
        Assert.InRange(optimum.Max(), 79, 80);
        Assert.Equal(optimum, sphere.Optimum(2000, seed));
        Assert.Empty(optimum.Intersect(sphere.Optimum(2000, seed + 1)!));
    }
}
