using System.Globalization;
using System.Text;
using ClusterEma.Problems.Code;
using CsCheck;

namespace ClusterEma.Problems.Tests.Code;

public sealed class ReadingTests
{
    private static readonly Reading Stress = new() { After = "Max stress" };
    private static readonly Reading Flow = new() { Column = new("q") };

    [Theory]
    [InlineData("Max stress = 1.5D+03", 1500)]
    [InlineData("Max stress: -.25e-1 MPa", -0.025)]
    [InlineData("Max stress  0.1234-101", 0.1234e-101)]
    [InlineData("Max   stress ....... 12.", 12)]
    [InlineData("Max stress (N/mm2) = 7", 7)]
    [InlineData("Max stress is 7.5, at node 3", 7.5)]
    [InlineData("Max stress\r\n----------\r\n  42\r\n", 42)]
    [InlineData("Max stress = 1\nMax stress = 2\nMax stresses = 3", 2)]
    [InlineData("Max stress = \u001b[32m8\u001b[0m", 8)]
    [InlineData("Max stress = \u22124", -4)]
    [InlineData("Max stress = NaN\nTime = 3", double.NaN)]
    [InlineData("Max stress = ********", double.NaN)]
    [InlineData("Max stress = -1.#IND00", double.NaN)]
    [InlineData("Max stress not converged after 50 steps", double.NaN)]
    public void The_number_after_the_last_label_is_read(string text, double expected) => Assert.Equal([expected], Read(Stress, text));

    [Theory]
    [InlineData("Min stress = 1", "is not there")]
    [InlineData("Max stress =\nTime = 3", "something else")]
    [InlineData("Max stress = 1\nMax stress =", "no number follows")]
    [InlineData("Max stress = 1,5", "decimal = ")]
    [InlineData("Max stress = 1,234.5", "may go on")]
    [InlineData("Max stress = 1 234", "may go on")]
    [InlineData("Max stress = 1.5e", "may go on")]
    [InlineData("Max stress = 4.7k", "may scale")]
    [InlineData("Max stress at node 12 = 5", "part of a label")]
    public void A_number_that_could_be_misread_is_refused(string text, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Read(Stress, text)).Message);

    [Fact]
    public void A_stated_decimal_comma_or_unit_is_followed_and_demanded()
    {
        Assert.Equal([1.5], Read(Stress with { DecimalMark = ',' }, "Max stress = 1,5"));
        Assert.Throws<InputException>(() => Read(Stress with { DecimalMark = ',' }, "Max stress = 1.500"));
        Assert.Equal([4.7], Read(Stress with { Unit = "m" }, "Max stress = 4.7m"));
        Assert.Throws<InputException>(() => Read(Stress with { Unit = "MPa" }, "Max stress = 4.7 GPa"));
    }

    [Fact]
    public void Every_number_is_read_exactly_as_C_and_Fortran_print_it() =>
        Gen.Select(Gen.Double.Where(double.IsFinite), Gen.Char["eEdD"]).Sample(
            (number, letter) =>
                Read(Stress, $"Max stress= {number.ToString("e16", CultureInfo.InvariantCulture).Replace('e', letter)}\n")[0] == number,
            seed: "0000000000001",
            iter: 2000);

    [Theory]
    [InlineData("t,q\n0,1.5\n1,2D+00\n")]
    [InlineData("\uFEFF\"t\";\"Q (l/s)\"\r\n0;1.5\r\n\r\n1;2\r\n")]
    [InlineData("Solver 4.2\n# t   q\n  ---  ---\n  [s]  [l/s]\n  0   1.5\n  1   2\n")]
    [InlineData("q\tt\n1.5\t0\n2\t1")]
    [InlineData("Flow q\nq t\n1.5 0\n2 1\n")]
    [InlineData("# Results for q\n# run 7\n# q t\n1.5 0\n2 1\n")]
    [InlineData("Results, q, unsorted\nq = 7\nt q\n0 1.5\n1 2\n")]
    [InlineData("node q\ninlet 1.5\noutlet 2\n")]
    public void A_column_is_a_vector(string text) => Assert.Equal([1.5, 2], Read(Flow, text));

    [Theory]
    [InlineData("0 1.5\n1 2\n")]
    [InlineData("t,q\n0,1.5\n1,2\n")]
    public void A_column_may_be_named_by_its_number(string text) => Assert.Equal([1.5, 2], Read(new() { Column = new(null, 2) }, text));

    [Theory]
    [InlineData("t,p\n0,1\n", "no column 'q'")]
    [InlineData("t,q\n", "no rows")]
    [InlineData("q,q\n1,2\n", "twice")]
    [InlineData("t,q\n0,1\n1,\n", "row 3")]
    [InlineData("t,q\n0,1\n1", "row 3")]
    [InlineData("t,q\n0,1,5\n", "3 cells")]
    [InlineData("t;q\n0;1,5\n", "decimal = ")]
    [InlineData("t,q\n0,1\n1,2\nTotal,3\n", "summary")]
    [InlineData("t q\n0 1\n1 2\n\nelapsed 3\n", "note below the table")]
    [InlineData("t,q\n0,1\n1,2\nMax,2\n", "note below the table")]
    [InlineData("# Results for q\n# q t p\n1 0 7\n", "both have the heading")]
    [InlineData("# q t p\n# units of q\n1 0 7\n", "both have the heading")]
    [InlineData("t q\n0 x\nt q\n1 2\n", "row 2")]
    [InlineData("t q\n0 1\nt q\n1 2\n", "row 3")]
    public void A_column_with_a_doubtful_row_is_refused(string text, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Read(Flow, text)).Message);

    [Fact]
    public void Output_in_an_older_encoding_or_in_UTF16_is_read()
    {
        var reading = new Reading { After = "Länge" };

        Assert.All(
            [Encoding.Latin1, Encoding.Unicode], one => Assert.Equal([3], reading.Find(reading.Load(null, one.GetBytes("Länge 3")))));
    }

    private static double[] Read(Reading reading, string text) => reading.Find(reading.Load(null, Encoding.UTF8.GetBytes(text)));
}
