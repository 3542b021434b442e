using static ClusterEma.Problems.Tests.Files.Samples;

namespace ClusterEma.Problems.Tests.Files;

/// <summary>In these files, § stands before the character that the message must point at.</summary>
public sealed class MistakeTests
{
    [Theory]
    [InlineData("a + §wod", "'wod' is not defined. Did you mean 'wood'?")]
    [InlineData("§sqr(a)", "Did you mean 'sqrt'?")]
    [InlineData("1 + §pow(a)", "'pow' takes 2 arguments, not 1")]
    [InlineData("§sum(a)", "takes a vector")]
    [InlineData("§sin(i for i in 1..2)", "takes no range")]
    [InlineData("2§a", "A product needs its *")]
    [InlineData("(a + b§", "Expected ')' but the formula ends")]
    [InlineData("a §% 2", "mod(a, b)")]
    [InlineData("§", "the formula ends")]
    [InlineData("§1e999", "too large")]
    [InlineData("§x + 1", "is a vector")]
    [InlineData("§a[1]", "takes no index")]
    [InlineData("x[§0]", "Index 0 of 'x' is outside 1..4.")]
    [InlineData("x[§1.5]", "not a whole number")]
    [InlineData("sum(x[§i+1] for i in 1..4)", "Index 5 of 'x' is outside 1..4 (i = 4).")]
    [InlineData("sum(if(i > 1, x[§i+1], 0) for i in 1..4)", "(i = 4)")]
    [InlineData("sum(x[§max(1, i - 9999995)] for i in 1..1e7)", "(i = 10000000)")]
    [InlineData("sum(i for i in 1..§a)", "cannot depend on a variable")]
    [InlineData("sum(i for i in 1..§2.5)", "whole numbers")]
    [InlineData("sum(1 for §a in 1..2)", "is taken")]
    [InlineData("sum(i for i in 1..2) + §i", "'i' is not defined")]
    [InlineData("sum(1 for i in 1..1e5 for §j in 1..1e5)", "100,000,000 turns")]
    [InlineData("x[i] for §i in 1..4", "one number")]
    [InlineData("wood == §'brich'", "Did you mean 'birch'?")]
    [InlineData("wood == §1", "label in quotes")]
    [InlineData("2*§wood", "is a label")]
    [InlineData(@"wood == \""oak\"" and\t\u0061 + \U00000062 + §c", "'c' is not defined")]
    public void A_mistake_in_a_formula_is_placed_and_explained(string formula, string message) => Check(Minimize(formula), message);

    [Theory]
    [InlineData("minimize = \"\"\"\na +\n  §c\"\"\"", "not defined")]
    [InlineData("minimize = \"\"\"\r\na +\r\n b +\r\n  §c\"\"\"", "not defined")]
    [InlineData("minimize = \"\"\"a + \\  \n\n   §c\"\"\"", "not defined")]
    [InlineData("minimize = '''\r\na +\r\n  §c'''", "not defined")]
    [InlineData("# 😀 é\nminimize = 'a + §c'", "not defined")]
    [InlineData("§minimise = 'a'", "Did you mean 'minimize'?")]
    [InlineData("minimize = §3", "Expected a formula in quotes")]
    [InlineData("minimize = 'a'\nmaximize = §'a'", "is given twice")]
    [InlineData("minimize = 'a'\n§minimize = 'b'", "defined twice; the first is on line 1")]
    [InlineData("minimize = 'a'\n§\"minimize\" = 'b'", "defined twice")]
    [InlineData("§name = 'n'", "needs an objective")]
    [InlineData("minimize §'a'", "not valid TOML")]
    [InlineData("minimize = 'a'\ntolerance = §-1", "negative")]
    [InlineData("minimize = 'a'\nsubject_to = ['a <= 1', 'a §< b']", "Write <=")]
    [InlineData("minimize = 'a'\nsubject_to = ['a §= b']", "Write ==")]
    [InlineData("minimize = 'a'\nsubject_to = ['§a + b']", "compares two sides")]
    [InlineData("minimize = 'a'\nsubject_to = ['§a <= i for i in 1..1e7']", "100,000 constraints")]
    public void A_mistake_at_the_top_is_placed_and_explained(string top, string message) => Check($"{top}\n{Variables}", message);

    [Theory]
    [InlineData("c = { min = §3, max = 1 }", "min 3 is above max 1")]
    [InlineData("c = { min = [0, §3], max = [1, 1] }", "'c[2]'")]
    [InlineData("c = { min = §[0], max = [1, 1] }", "lists 1")]
    [InlineData("c = { min = 0, §mx = 1 }", "Did you mean 'max'?")]
    [InlineData("c = { min = 0, §min = 1 }", "defined twice")]
    [InlineData("§c = { min = 0 }", "needs 'max'")]
    [InlineData("c = { min = §true, max = 1 }", "Expected a number")]
    [InlineData("c = { min = 0, max = §inf }", "finite")]
    [InlineData("c = { min = 0, max = 1, step = §0 }", "above 0")]
    [InlineData("c = { min = 1, max = 2, log = true, §step = 0.5 }", "both")]
    [InlineData("c = { min = 0, max = 1, count = §1e9 }", "outside 1 to 10000000")]
    [InlineData("§c = { min = 0, max = 1, count = 1e7 }", "10,000,000 variables")]
    [InlineData("c = { choices = ['oak', §1] }", "Expected text")]
    [InlineData("c = { choices = §[] }", "at least one")]
    [InlineData("§a.step = 1", "defined twice")]
    [InlineData("§my-name = { min = 0, max = 1 }", "cannot use the name")]
    [InlineData("§subject_to = ['a <= 1']", "belongs at the top")]
    [InlineData("[let]\n§subject_to = 'a <= 1'", "belongs at the top")]
    [InlineData("[let]\n§a = '1'", "already")]
    [InlineData("[let]\nc = 'd + 1'\nd = '2*§c'", "cycle: c -> d -> c")]
    [InlineData("[let]\nc = [[1, 2], §[3]]", "needs 2 items")]
    [InlineData("[let]\nc = '§i for i in 1..2e7'", "10,000,000 numbers")]
    [InlineData("[let]\nc = 1\n[run]\n[§let]\nd = 1", "defined twice")]
    [InlineData("[let]\nc = 1\n[§let]\nd = 1", "defined twice")]
    [InlineData("[run]\n§evaluation = 1", "Did you mean 'evaluations'?")]
    [InlineData("[run]\nislands = §0", "outside")]
    [InlineData("c = \"oak§\\", "not valid TOML")]
    [InlineData("[run]\nalgorithm = ['ema', §'emma']", "emma")]
    [InlineData("[run]\nmigration_interval = 1\n§migration-interval = 2", "defined twice")]
    [InlineData("[§\"\\u001b[2J\"]", @"\u001B[2J")]
    public void A_mistake_in_a_table_is_placed_and_explained(string end, string message) =>
        Check($"minimize = 'a'\n{Variables}\n{end}", message);

    [Theory]
    [InlineData("k = ", "[", "1", "]")]
    [InlineData("k = ", "{k=", "1", "}")]
    [InlineData("", "k.", "k = 1", "")]
    [InlineData("[", "k.", "k]", "")]
    public void Deep_TOML_is_refused(string start, string open, string core, string close) =>
        Assert.Matches("nests more than|depth", Refusal(start + Times(open) + core + Times(close)));

    [Theory]
    [InlineData("(", ")")]
    [InlineData("-", "")]
    [InlineData("a^", "")]
    [InlineData("not ", "")]
    [InlineData("a and ", "")]
    [InlineData("x[", "]")]
    [InlineData("sin(", ")")]
    public void A_deep_formula_is_refused(string open, string close) =>
        Assert.Contains("nests more than 64", Refusal(Minimize(Times(open) + "a" + Times(close))), StringComparison.Ordinal);

    [Fact]
    public void A_formula_or_file_past_its_size_is_refused()
    {
        Assert.Contains("50,000 tokens", Refusal(Minimize(Times("a+") + "a")), StringComparison.Ordinal);
        Assert.Contains("too large", Refusal(Minimize("a") + new string('\n', 5 << 20)), StringComparison.Ordinal);
    }

    private static string Times(string text) => string.Concat(Enumerable.Repeat(text, 100_000));

    private static void Check(string marked, string message)
    {
        var before = marked[..marked.IndexOf('§', StringComparison.Ordinal)].Split('\n');
        var refusal = Refusal(marked.Replace("§", "", StringComparison.Ordinal));

        Assert.StartsWith($"p.toml:{before.Length}:{before[^1].Length + 1}: ", refusal, StringComparison.Ordinal);
        Assert.Contains(message, refusal, StringComparison.Ordinal);
    }
}
