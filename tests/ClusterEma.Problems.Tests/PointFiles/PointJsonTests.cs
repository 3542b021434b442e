using ClusterEma.Problems.PointFiles;

namespace ClusterEma.Problems.Tests.PointFiles;

public sealed class PointJsonTests
{
    private const string Point = """{"wood": "oak", "best": 3, "x": [0.5, 1]}""";

    private static readonly Problem Problem = new(
        "p",
        [
            Variable.Continuous("x", 0, 1).Repeat(2),
            Variable.Continuous("fixed", 7, 7),
            Variable.Integer("best", 1, 9),
            Variable.Choice("wood", "pine", "oak"),
        ],
        () => throw new InvalidOperationException("Reading a point evaluates nothing."));

    [Theory]
    [InlineData(Point)]
    [InlineData($$"""{"value": 1, "variables": {{Point}} }""")]
    [InlineData($$"""{"stop": "time", "best": {"value": 1, "variables": {{Point}} } }""")]
    [InlineData("""{"x": [0.5, 1,], "fixed": 7, /* mine */ "best": 3.0, "wood": "oak",}""")]
    public void A_point_stands_alone_or_in_a_result_and_may_leave_out_fixed_variables(string text) =>
        Assert.Equal([0.5, 1, 7, 3, 1], PointJson.Parse(text, Problem));

    [Theory]
    [InlineData("\"wood\"", "\"wodo\"", "Unknown variable 'wodo'. Did you mean 'wood'?")]
    [InlineData("\"oak\"", "\"oka\"", "wood has no choice 'oka'. Did you mean 'oak'?")]
    [InlineData("\"oak\"", "1", "wood needs a label such as \"pine\", not a number.")]
    [InlineData("\"oak\"", "\"\\ud800\"", "not a character")]
    [InlineData("\"best\": 3,", "", "Variable 'best' has no value.")]
    [InlineData("3,", "3, \"best\": 4,", "Variable 'best' is given twice.")]
    [InlineData("3", "3.25", "best = 3.25 is not on the grid")]
    [InlineData("3", "null", "best needs a number, not null.")]
    [InlineData("0.5, ", "", "x needs an array of 2 values, not 1.")]
    [InlineData("0.5", "\"0.5\"", "x[1] needs a number, not text.")]
    [InlineData("0.5", "1e999", "x[1]")]
    [InlineData("0.5", "\n NaN", "Not JSON at line 2, column 2.")]
    [InlineData(Point, "", "It is empty.")]
    [InlineData(Point, "[1, 2]", "such as {\"x\": [1, 2]}")]
    [InlineData(Point, """{"stop": "time", "best": null}""", "holds no point")]
    public void A_mistake_is_named(string part, string replacement, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => PointJson.Parse(Point.Replace(part, replacement), Problem)).Message);

    [Fact]
    public void Damaged_text_gives_a_point_or_a_clear_error()
    {
        const string Damage = "{}[]\",:-e.09 \\nu";
        var random = new Random(1);
        for (var i = 0; i < 2000; i++)
        {
            var text = Point.Remove(random.Next(Point.Length), 1)
                .Insert(random.Next(Point.Length), $"{Damage[random.Next(Damage.Length)]}");

            Assert.True(Record.Exception(() => PointJson.Parse(text, Problem)) is null or InputException, text);
        }
    }
}
