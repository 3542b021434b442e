using ClusterEma.Model;
using static ClusterEma.Problems.Tests.Files.Samples;

namespace ClusterEma.Problems.Tests.Formulas;

/// <summary>Evaluated at a = 2, b = 3, x = [1, 2, 3, 4], wood = birch.</summary>
public sealed class FormulaTests
{
    [Theory]
    [InlineData("1 + a*b - 8/a/a", 5)]
    [InlineData("-a^2", -4)]
    [InlineData("a^b**a", 512)]
    [InlineData("a^-2 + x[4]^0.5 + a^0", 3.25)]
    [InlineData("1_000 + .5 + 2. + 1e1", 1012.5)]
    [InlineData("cos(pi) + ln(e)", 0)]
    [InlineData("round(a + 0.5) + mod(-a, b) + sign(-b) + hypot(b, 4)", 8)]
    [InlineData("(1 < a < b) + 2*(1 < b < a) + 4*(a != b)", 5)]
    [InlineData("if(a > b or not a == b and b, 7, 8)", 7)]
    [InlineData("if(wood == 'birch', 1, 0) + if('oak' != wood, 2, 0)", 3)]
    [InlineData("sum(x) + prod(x) + min(x) + max(x) + len(x)", 43)]
    [InlineData("sum(x[i]*x[j] for i in 1..4 for j in i+1..4)", 35)]
    [InlineData("sum(sum(x[j] for j in 1..i)^2 for i in 1..4)", 146)]
    [InlineData("sum(j for i in 1..4 for j in 1..floor(i/2))", 5)]
    [InlineData("sum(x[i] for i in 5..4) + prod(x[i] for i in 1..0)", 1)]
    [InlineData("sum(if(i > 1, x[i-1], 0) for i in 1..4)", 6)]
    [InlineData("sum(i < 4 and x[i+1] > 2 for i in 1..4)", 2)]
    [InlineData("sum(i*x[mod(i, 4) + 1] for i in 1..4)", 24)]
    [InlineData("if(a > 5, x[9], x[b])", 3)]
    [InlineData("if(a > 0, 1, sqrt(-a))", 1)]
    [InlineData("sum(i for i in 1..1e6)", 500_000_500_000)]
    [InlineData("sum(1 for i in 1..1e5 for j in i-1..i+1)", 300_000)]
    public void A_formula_has_its_mathematical_value(string formula, double value) => Assert.Equal(value, Value(formula));

    [Theory]
    [InlineData("if(bad > 0, 1, 2)")]
    [InlineData("if(bad != 0, 1, 2)")]
    [InlineData("if(bad, 1, 2)")]
    [InlineData("if(not bad, 1, 2)")]
    [InlineData("if(bad > 0 or 1, 1, 2)")]
    [InlineData("5 < 1 < bad")]
    [InlineData("min(1, bad)")]
    [InlineData("max(bad, 1)")]
    [InlineData("min(if(i == 2, bad, i) for i in 1..3)")]
    [InlineData("bad^0")]
    [InlineData("1^bad")]
    [InlineData("sign(bad)")]
    public void NaN_never_turns_into_a_value(string formula)
    {
        Assert.Equal(double.NaN, Value(formula, "bad = 'sqrt(-a)'"));
        Assert.Equal(double.NaN, Value(formula, "bad = 'sqrt(-1)'"));
    }

    [Fact]
    public void Lets_come_in_any_order_and_may_be_indexed_or_constant()
    {
        const string Lets = """
            total = "sum(cost) + grid[2, 1] + e"
            cost = "price[i]*x[i]^2 for i in 2..n"
            grid = "m[i][j]*a for i in 1..2 for j in 1..3"
            n = "len(price)"
            price = [5, 6, 7]
            m = [[1, 2, 3], [4, 5, 6]]
            e = 1000
            """;

        Assert.Equal(24 + 63 + 8 + 1000 + 24, Value("total + cost[2]", Lets));
    }

    [Fact]
    public void An_index_from_a_variable_fails_only_its_own_evaluation()
    {
        using var evaluator = Load(Minimize("x[a]")).CreateEvaluator();
        var outputs = new Outputs(2, OutputLayout.ValueOnly);
        evaluator.Evaluate(new Points([5, .. Point[1..], .. Point], 7, 7, new([0, 1])), outputs);

        Assert.Equal((double.NaN, 2), (outputs.Value(0), outputs.Value(1)));
        Assert.Equal("Index 5 of 'x' is outside 1..4.", outputs.TakeError(0)?.Message);
    }

    [Fact]
    public void The_longest_chain_of_terms_is_evaluated() => Assert.Equal(50_000, Value(string.Join('+', Enumerable.Repeat("a", 25_000))));

    [Fact]
    public void A_long_chain_of_lets_is_evaluated() =>
        Assert.Equal(
            20_002, Value("v0", string.Concat(Enumerable.Range(0, 20_000).Select(i => $"v{i} = 'v{i + 1} + 1'\n")) + "v20000 = 'a'"));

    [Fact]
    public void The_deepest_formula_is_evaluated() =>
        Assert.Equal(2, Value(string.Concat(Enumerable.Repeat("abs(", 64)) + "a" + new string(')', 64)));

    [Fact]
    public void An_evaluation_allocates_nothing()
    {
        var problem = Load("subject_to = ['c[i] <= x[a] for i in 1..4']\n"
            + Minimize("sum(c) + a^b", "c = 'if(a < b, sin(x[i]), 0) for i in 1..4'"));
        using var evaluator = problem.CreateEvaluator();
        var (points, outputs) = (Points.Single(Point), new Outputs(1, new OutputLayout(4)));
        evaluator.Evaluate(points, outputs);

        var before = GC.GetAllocatedBytesForCurrentThread();
        for (var i = 0; i < 1000; i++)
        {
            evaluator.Evaluate(points, outputs);
        }

        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
        Assert.True(double.IsFinite(outputs.Value(0)));
    }

    [Fact]
    public void Random_formulas_agree_with_direct_evaluation()
    {
        var random = new Random(1);
        for (var i = 0; i < 300; i++)
        {
            var (text, value) = Draw(random, 5, 0);
            var (expected, actual) = (value([]), Value(text));
            Assert.True(expected.Equals(actual), $"{text} gives {actual}, not {expected}");
        }
    }

    // A formula, and its value as a function of the enclosing indices i0, i1, …
    private static (string Text, Func<int[], double> Value) Draw(Random random, int depth, int loops)
    {
        var (k, n) = (random.Next(Math.Max(1, loops)), random.Next(1, 5));
        if (depth == 0)
        {
            return random.Next(loops == 0 ? 3 : 5) switch
            {
                0 => ($"{n}", _ => n),
                1 => ("a", _ => 2),
                2 => ($"x[{n}]", _ => n),
                3 => ($"i{k}", at => at[k]),
                _ => ($"x[5 - i{k}]", at => 5 - at[k]),
            };
        }

        var form = random.Next(12);
        var (p, f) = Draw(random, depth - 1, form >= 10 ? loops + 1 : loops);
        var (q, g) = Draw(random, random.Next(depth), loops);
        var (r, h) = Draw(random, random.Next(depth), loops);
        return form switch
        {
            0 => ($"({p} + {q}*{r})", at => f(at) + (g(at) * h(at))),
            1 => ($"({p} - {q} - {r})", at => f(at) - g(at) - h(at)),
            2 => ($"({p}/{q}*{r})", at => f(at) / g(at) * h(at)),
            3 => ($"(-{p}^2)", at => -(f(at) * f(at))),
            4 => ($"sqrt({p})", at => Math.Sqrt(f(at))),
            5 => ($"sin({p})", at => Math.Sin(f(at))),
            6 => ($"min({p}, {q}, {r})", at => Math.Min(Math.Min(f(at), g(at)), h(at))),
            7 => ($"if({p} <= {n}, {q}, {r})", at => double.IsNaN(f(at)) ? double.NaN : f(at) <= n ? g(at) : h(at)),
            8 => ($"if({p}, {q}, {r})", at => double.IsNaN(f(at)) ? double.NaN : f(at) != 0 ? g(at) : h(at)),
            9 => ($"({p} != {q})", at => double.IsNaN(f(at)) || double.IsNaN(g(at)) ? double.NaN : f(at) != g(at) ? 1 : 0),
            10 => ($"max({p} for i{loops} in 1..{n})", at => Enumerable.Range(1, n).Select(i => f([.. at, i])).Aggregate(Math.Max)),
            _ => ($"sum({p} for i{loops} in 1..{(loops == 0 ? $"{n}" : $"i{k}")})",
                at => Enumerable.Range(1, loops == 0 ? n : at[k]).Aggregate(0.0, (sum, i) => sum + f([.. at, i]))),
        };
    }
}
