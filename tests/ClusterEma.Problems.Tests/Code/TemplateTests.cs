using System.Globalization;
using System.Text;
using ClusterEma.Problems.Code;
using CsCheck;

namespace ClusterEma.Problems.Tests.Code;

public sealed class TemplateTests
{
    private static readonly Variable[] Variables =
    [
        Variable.Continuous("depth", -1e9, 1e9),
        Variable.Integer("n", 0, 99),
        Variable.Choice("wood", "oak", "$(rm x); {n}"),
        Variable.Vector("v", [0, 0], [9, 9]),
    ];

    // The expected texts of formats that Python has are Python's.
    [Theory]
    [InlineData("{depth}", 5, "5.0")]
    [InlineData("{depth}", 1e-7, "1.0e-07")]
    [InlineData("{depth}", -0.0, "0.0")]
    [InlineData("{depth:10.4f}", -3.14159, "   -3.1416")]
    [InlineData("{depth:<8.2f}|", 2.5, "2.50    |")]
    [InlineData("{depth:+08.2f}", 2.5, "+0002.50")]
    [InlineData("{depth:.3e}", 1500, "1.500e+03")]
    [InlineData("{depth:.1E}", 1e-120, "1.0E-120")]
    [InlineData("{depth:12.4D}", 1500, "  1.5000D+03")]
    [InlineData("{depth:.4g}", 0.00012345678, "0.0001235")]
    [InlineData("{depth:.3g}", 999.9, "1e+03")]
    [InlineData("{n} {n:4d} {n:03d}", 0, "7    7 007")]
    [InlineData("{wood}", 0, "$(rm x); {n}")]
    [InlineData("{v} {v[2]} {v:5.1f}", 0, "1.0 2.5 2.5   1.0  2.5")]
    [InlineData("{{n}} {{{n}}}", 0, "{n} {7}")]
    [InlineData("""{"a": {"n": {n}}} {2*r} { n; } } {""", 0, """{"a": {"n": 7}} {2*r} { n; } } {""")]
    public void A_placeholder_is_filled_in_and_other_braces_stay(string text, double depth, string expected) =>
        Assert.Equal(expected, Parse(text).Fill([depth, 7, 1, 1, 2.5]));

    [Fact]
    public void Without_a_format_every_number_reaches_the_program_exactly() => Gen.Double.Where(double.IsFinite).Sample(
        number => double.Parse(Parse("{depth}").Fill([number, 0, 0, 0, 0]), CultureInfo.InvariantCulture) == number,
        seed: "0000000000001",
        iter: 2000);

    [Theory]
    [InlineData("{depht}", "Did you mean 'depth'")]
    [InlineData("{Depth:8.2f}", "There is no variable 'Depth'")]
    [InlineData("${HOME}", "write {{HOME}}")]
    [InlineData("{v[3]}", "from 1 to 2")]
    [InlineData("{v[0]}", "from 1 to 2")]
    [InlineData("{n[1]}", "takes no index")]
    [InlineData("{depth:F10.4}", "not a format")]
    [InlineData("{depth:5d}", "not always a whole number")]
    [InlineData("{wood:.2f}", "is a label")]
    public void A_mistaken_placeholder_is_refused(string text, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Parse(text)).Message);

    [Theory]
    [InlineData(65001, true)]
    [InlineData(65001, false)]
    [InlineData(1200, true)]
    [InlineData(28591, false)]
    public void A_template_keeps_its_encoding_and_its_line_ends(int codePage, bool hasMark)
    {
        var encoding = Encoding.GetEncoding(codePage);
        byte[] Bytes(string text) => [.. hasMark ? encoding.GetPreamble() : [], .. encoding.GetBytes(text)];

        var file = TemplateFile.Of("in", new("t", FileKind.File, Bytes("Länge\r\n{n} µm\n")), Variables).Fill([0, 7, 0, 0, 0]);

        Assert.Equal(Bytes("Länge\r\n7 µm\n"), file.Bytes);
    }

    private static Template Parse(string text) => new(text, Variables, (_, message) => new InputException(message));
}
