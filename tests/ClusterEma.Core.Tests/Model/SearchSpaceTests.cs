using ClusterEma.Model;
using CsCheck;

namespace ClusterEma.Core.Tests.Model;

public sealed class SearchSpaceTests
{
    private static readonly SearchSpace Mixed = new(
    [
        Variable.Continuous("c", -1, 2), Variable.Integer("i", -2, 3), Variable.Stepped("s", 0.1, 0.75, 0.1), Variable.Log("l", 1e-6, 1e3),
        Variable.Choice("m", "oak", "steel", "clay"), Variable.Choice("n", 4.5, -1, 7), Variable.Continuous("f", 5, 5),
        Variable.Integer("v", 0, 1).Repeat(2),
    ]);

    [Fact]
    public void Every_point_of_the_box_decodes_to_allowed_values_and_back() =>
        Gen.OneOf(Gen.Double.Unit, Gen.Const(0.0), Gen.Const(1.0)).Array[Mixed.Box.Dimension].Sample(
            unit =>
            {
                var box = Mixed.Box;
                var values = Mixed.Decode([.. unit.Select((u, i) => box.Clamp(i, box.Lower[i] + (u * (box.Upper[i] - box.Lower[i]))))]);
                Mixed.Validate(values);
                Assert.Contains(values[2], new[] { 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7 });
                Assert.Equal(5, values[6]);
                Assert.All(values.Zip(Mixed.Decode(Mixed.Encode(values))), pair => Assert.Equal(pair.First, pair.Second, 1e-11));
            },
            seed: "0000000000001", iter: 2000, threads: 1);

    [Fact]
    public void The_first_and_last_integers_are_as_likely_as_the_others()
    {
        var space = new SearchSpace([Variable.Integer("i", 1, 4)]);
        var (lower, upper) = (space.Box.Lower[0], space.Box.Upper[0]);
        var counts = Enumerable.Range(0, 400).CountBy(k => space.Decode([lower + ((k + 0.5) / 400 * (upper - lower))])[0]);
        Assert.Equal([100, 100, 100, 100], counts.Select(count => count.Value));
    }

    [Fact]
    public void A_log_scale_puts_the_geometric_mean_in_the_middle()
    {
        var space = new SearchSpace([Variable.Log("l", 1e-6, 1)]);
        Assert.Equal(1e-3, space.Decode([(space.Box.Lower[0] + space.Box.Upper[0]) / 2])[0], 1e-15);
    }

    [Fact]
    public void A_last_step_that_rounding_would_lose_is_reached()
    {
        var space = new SearchSpace([Variable.Stepped("s", 0, 0.3, 0.1)]);
        Assert.Equal(0.3, space.Decode([space.Box.Upper[0]])[0]);
    }

    [Fact]
    public void Fixed_variables_take_no_coordinate() => Assert.Equal((9, 8), (Mixed.ValueCount, Mixed.Box.Dimension));

    [Theory]
    [InlineData(1, 0.5, "i = 0.5 is not on the grid")]
    [InlineData(0, 2.5, "c = 2.5 is outside -1 to 2")]
    [InlineData(5, 3, "n = 3 is not one of 4.5, -1, 7")]
    [InlineData(8, double.NaN, "v[2] = NaN is outside")]
    public void A_value_that_a_variable_cannot_take_is_named(int index, double value, string expected)
    {
        var values = Mixed.Decode(Mixed.Box.Lower);
        values[index] = value;
        Assert.Contains(expected, Assert.Throws<InputException>(() => Mixed.Validate(values)).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Impossible_variables_are_refused_with_their_values()
    {
        (Func<object> Make, string Expected)[] cases =
        [
            (() => Variable.Continuous("x", 3, 2), "min 3 is above max 2"), (() => Variable.Log("x", 0, 1), "min above 0"),
            (() => Variable.Continuous("x", 0, double.PositiveInfinity), "finite"), (() => Variable.Stepped("x", 0, 1, 0), "step"),
            (() => Variable.Choice("x", "a", "a"), "twice"), (() => Variable.Vector("x", [0, 0], [1]), "2 values for min but 1"),
            (() => new SearchSpace([Variable.Integer("x", 0, 1), Variable.Integer("x", 0, 1)]), "named 'x'"),
        ];
        Assert.All(cases, c => Assert.Contains(c.Expected, Assert.Throws<InputException>(c.Make).Message, StringComparison.Ordinal));
    }
}
