using ClusterEma.Kernels;
using ClusterEma.Model;
using ClusterEma.Problems.Catalogue;
using ClusterEma.Problems.Catalogue.Bbob;
using ClusterEma.Problems.Catalogue.Cec2017;
using ClusterEma.Problems.Catalogue.Lsgo;
using ClusterEma.Problems.Catalogue.TradeOffs;

namespace ClusterEma.Problems.Tests.Catalogue;

public sealed class ReferenceValueTests
{
    private static readonly long?[] Shifts = [null, 1, 2, 3];

    // These suites have tests of their own.
    public static TheoryData<string> Names =>
    [
        .. ProblemCatalogue.All.Where(entry => entry is not (CecEntry or BbobEntry or LsgoEntry or TradeOffEntry))
            .Select(entry => entry.Name),
    ];

    public static TheoryData<string> Shiftable => [.. ProblemCatalogue.All.OfType<ShiftableFunction>().Select(entry => entry.Name)];

    [Theory]
    [MemberData(nameof(Names))]
    public void The_optimum_is_feasible_and_takes_the_best_known_value(string name)
    {
        var entry = ProblemCatalogue.Find(name);
        foreach (var shift in entry is ShiftableFunction ? Shifts : [null])
        {
            var (problem, optimum, best) = (entry.Create(null, shift), entry.Optimum(null, shift)!, entry.BestKnown!.Value);
            var row = Row(problem, optimum);
            var noise = entry is TestFunction { IsNoisy: true } ? Generator.ToUniform(Points.Single(optimum).Noise(0)) : 0;

            problem.Space.Validate(optimum);
            Assert.Equal(best, row[0] - noise, 1e-9 * Math.Abs(best));
            Assert.InRange(problem.Judge(row).Violation, 0, 1e-8);
        }
    }

    [Theory]
    [MemberData(nameof(Shiftable))]
    public void No_shift_uncovers_a_value_better_than_the_best_known(string name)
    {
        const int Count = 1000;
        var entry = ProblemCatalogue.Find(name);
        foreach (var shift in Shifts)
        {
            var problem = entry.Create(entry.IsScalable ? Math.Max(2, entry.LeastDimension) : null, shift);
            var floor = problem.Signed(entry.BestKnown!.Value) - 1e-10;
            Assert.InRange(Scattered(problem, Count).Min(problem.Signed), floor, double.MaxValue);
        }
    }

    // The values are those of the printed formulas in Python.
    [Theory]
    [InlineData("adjiman", -0.9012918525621167)]
    [InlineData("bartels-conn", 1.935278681240576)]
    [InlineData("brent", 207.172045776761)]
    [InlineData("bukin-6", 63.738753079732135)]
    [InlineData("bukin-6-standard", 63.738753079732135)]
    [InlineData("easom", -6.47985316430899e-09)]
    [InlineData("egg-crate", 14.81657684690742)]
    [InlineData("matyas", 0.3034)]
    [InlineData("schaffer-4", 0.8981026144808)]
    [InlineData("three-hump-camel", 0.6275031666666666)]
    [InlineData("zettl", 0.7375)]
    [InlineData("peak", 0.3654320437327112)]
    [InlineData("brown", 4.518167520704245)]
    [InlineData("dixon-price", 27.20305)]
    [InlineData("powell-singular", 23.061700000000002)]
    [InlineData("powell-sum", 1.4169157345157375)]
    [InlineData("schwefel-2.20", 4.85)]
    [InlineData("schwefel-2.22-100", 4.850127007999999)]
    [InlineData("schwefel-2.23", 0.4914617779735353)]
    [InlineData("sum-squares", 14.355)]
    [InlineData("alpine-1", 2.8574845651448246)]
    [InlineData("griewank-100", 0.41497644169005565)]
    [InlineData("periodic", 3.49276364395739)]
    [InlineData("salomon", 1.33446399475231)]
    [InlineData("trigonometric-2", 71.3540805945475)]
    [InlineData("xin-she-yang-2", 0.29107108391767916)]
    [InlineData("xin-she-yang-3", 0.9961723454358098)]
    [InlineData("xin-she-yang-4", 0.04728408759859338)]
    public void A_SETO_function_matches_its_printed_formula(string name, double expected)
    {
        double[] x = [0.7, -0.4, 0.1, 0.9, -0.8, 0.3, 0.5, -0.2, 0.6, -0.35];
        var entry = ProblemCatalogue.Find(name);
        x = entry.IsScalable ? x : x[..2];
        Assert.Equal(expected, Row(entry.Create(x.Length, null), x)[0], 1e-12 * Math.Abs(expected));
    }

    [Fact]
    public void The_SETO_suite_has_ten_planes_and_22_functions_that_stay_finite_at_1000_variables()
    {
        var entries = SetoSuite.Names.Distinct().Select(ProblemCatalogue.Find).ToArray();
        Assert.Equal([.. Enumerable.Repeat(2, 10), .. Enumerable.Repeat(30, 22)], entries.Select(entry => entry.DefaultDimension));
        Assert.All(entries[10..].Select(entry => entry.Create(1000, 1)), problem =>
            Assert.True(double.IsFinite(Row(problem, problem.Space.Box.Upper)[0]), problem.Name));
    }

    [Fact]
    public void The_random_weights_of_Xin_She_Yang_1_follow_from_the_seed()
    {
        var problem = ProblemCatalogue.Find("xin-she-yang-1").Create(3, null);
        double At(int seed) => Row(problem, Points.Single([2, -2, 2]) with { NoiseSeed = (ulong)seed })[0];

        Assert.Equal(At(1), At(1));
        Assert.NotEqual(At(1), At(2));
        Assert.Equal((2 + 4 + 8) / 2.0, Enumerable.Range(0, 2000).Average(At), 0.2);
    }

    [Theory]
    [InlineData("three-bar-truss", new[] { 1 })]
    [InlineData("bearing", new[] { 1, 7, 8, 9 })]
    [InlineData("speed-reducer", new[] { 5, 6, 8, 11 })]
    [InlineData("pressure-vessel", new[] { 1, 2, 3 })]
    [InlineData("pressure-vessel-discrete", new[] { 1, 3 })]
    public void The_published_constraints_are_active_at_a_design_s_optimum(string name, int[] active)
    {
        var entry = ProblemCatalogue.Find(name);
        var row = Row(entry.Create(null, null), entry.Optimum(null, null)!);
        Assert.Equal(active, Enumerable.Range(1, row.Length - 1).Where(i => Math.Abs(row[i]) < 1e-8));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.5)]
    public void A_truss_without_outer_bars_is_infeasible_and_not_a_failure(double middle)
    {
        var problem = ProblemCatalogue.Find("three-bar-truss").Create(null, null);
        var fitness = problem.Judge(Row(problem, [0, middle]));
        Assert.False(fitness.IsFeasible);
        Assert.NotEqual(Fitness.Failed, fitness);
    }

    [Theory]
    [InlineData(305, 0)]
    [InlineData(310, 5)]
    [InlineData(340, -5)]
    public void Dispatch_has_ramps_as_bounds_and_zones_whose_ends_are_allowed(double output, double depth)
    {
        var entry = ProblemCatalogue.Find("dispatch-15");
        var (problem, p) = (entry.Create(null, null), entry.Optimum(null, null)!);
        p[1] = output;
        var numbers = problem.Constraints.Select(constraint => constraint.Name).Zip(Row(problem, p)[1..]).ToDictionary();

        Assert.Equal(depth, numbers["p[2] outside 305 to 335"]);
        Assert.Equal((150.0, 170.0), (problem.Space.Box.Lower[4], problem.Space.Box.Upper[4]));
    }

    [Fact]
    public void A_cluster_s_energy_is_the_sum_over_its_pairs_and_is_finite_where_atoms_meet()
    {
        var (problem, random) = (ProblemCatalogue.Find("lennard-jones-38").Create(null, null), new Random(1));
        double[][] atoms = [.. Enumerable.Range(0, 114).Select(_ => (6 * random.NextDouble()) - 3).Chunk(3)];
        var energy = atoms.SelectMany((a, i) => atoms.Take(i).Select(b => Math.Sqrt(a.Zip(b, (u, v) => (u - v) * (u - v)).Sum())))
            .Sum(r => 4 * (Math.Pow(r, -12) - Math.Pow(r, -6)));

        Assert.Equal(energy, Row(problem, [.. atoms.SelectMany(atom => atom)])[0], 1e-9 * Math.Abs(energy));
        Assert.True(double.IsFinite(Row(problem, new double[114])[0]));
    }

    [Fact]
    public void A_design_refuses_a_shift() =>
        Assert.Equal("shift", Assert.Throws<InputException>(() => ProblemCatalogue.Find("bearing").Create(null, 1)).Option);
}
