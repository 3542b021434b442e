using System.Globalization;
using ClusterEma.Problems.Tables;

namespace ClusterEma.Problems.Tests.Tables;

public sealed class TableTests
{
    [Theory]
    [InlineData("name,ramp_up\na,1.5\nb,-2000\n")]
    [InlineData("\uFEFFname;Ramp Up\r\na;1,5\r\nb;-2.000\r\n")]
    [InlineData("name\tRAMP-UP (MW/h)\ra\t1.5\rb\t\u22122,000")]
    [InlineData("sep=;\r\nname;rampUp\r\na, b;1,5\r\nb;-2\u00A0000,0\r\n")]
    [InlineData("Units, May; draft\n\nname,ramp_up\n\na,1.5\n,\nb,-2E+03\n\n")]
    [InlineData("Units;;\nExported;2024;\n;;\nname;ramp_up;note\na;1,5;\"two\nlines\"\nb;-2000;12\" pipe\n")]
    [InlineData("# a, comment, with, commas\nname , ramp_up\n\"a, b\" , \"1,5\"\n# more\nb, -2000\n")]
    [InlineData("name,ramp_up\na;b,1.5\nc;d,\"-2,000\"\n")]
    [InlineData(",name,ramp_up,\n0,a,1.5,\n1,b,-2'000,\n")]
    [InlineData("# ramp_up,other\n1.5,0\n-2000,0\n")]
    [InlineData("A title\nramp_up\n1,5\n-2000\n")]
    public void A_column_reads_the_same_however_it_was_saved(string text) =>
        Assert.Equal([1.5, -2000], new Table("t.csv", text).Column("ramp_up").Numbers);

    [Theory]
    [InlineData("5,6\n7,8.5")]
    [InlineData("A title\n5;6\n7;8,5")]
    [InlineData("a,b\n5,6\n7,8.5")]
    [InlineData("B,a,b\na,5,6\nb,7,8.5")]
    [InlineData(",0,1\n0,5,6\n1,7,8.5")]
    [InlineData("unit,1,2\n1,5,6\n2,7,8.5")]
    [InlineData(",,,\n,a,b,\n,5,6,\n,7,8.5,")]
    public void A_matrix_leaves_out_its_header_and_labels(string text)
    {
        var matrix = new Table("t.csv", text).Matrix();

        Assert.Equal([5, 6, 7, 8.5], matrix.Numbers);
        Assert.Equal(2, matrix.Columns);
    }

    [Theory]
    [InlineData("a,x\n\n1,\n", "row 3, column B ('x'): The cell is empty")]
    [InlineData("a,x\n1,2\n1,#N/A\n", "row 3, column B ('x'): '#N/A' is not a number")]
    [InlineData("a,x\n1,1e999\n", "row 2, column B ('x'): '1e999' is not a number")]
    [InlineData("a;x\n1;1.234\n", "row 2, column B ('x'): '1.234' may be 1.234 or 1234")]
    [InlineData("a,x\n1,\"1,234\"\n", "row 2, column B ('x'): '1,234' may be 1234 or 1.234")]
    [InlineData("a;b;x\n0.5;2,5;1\n1;1;1,234\n", "row 3, column C ('x'): '1,234' may be")]
    [InlineData("a,x\n1,2\n1,2,5\n", "row 3, column C: This row has more cells than the header")]
    [InlineData("x,a\n1,\"open\n2,b\n", "row 2, column B: A quote opens here")]
    [InlineData("a,x\nb,1\nTotal,2\n", "row 3, column A: The row 'Total' looks like a summary")]
    [InlineData("x\n1\n\n2\n", "row 3, column A ('x'): This may be a blank row or a missing value")]
    [InlineData("x (m),X (km)\n1,2\n", "row 1, column B ('X (km)'): This and 'x (m)' could both be 'x'")]
    [InlineData("a,b\n1,2\n", "The header in row 1 has no column 'x'. Known: a, b.")]
    [InlineData("\n,\n", "The file is empty.")]
    public void What_would_be_a_guess_is_refused_with_its_place(string text, string message) => Assert.StartsWith(
        $"t.csv: {message}",
        Assert.Throws<InputException>(() => new Table("t.csv", text).Column("x").Gap is { } gap ? throw gap(Last(text)) : 0).Message,
        StringComparison.Ordinal);

    [Theory]
    [InlineData("1,2,3,4\n5,6,7,8\n")]
    [InlineData("1,2,3\n5,6,7\n5,6,7\n5,6,7\n")]
    [InlineData("y\n1,5\n2,5\n")]
    public void A_matrix_whose_first_row_may_be_a_header_needs_to_be_told(string text)
    {
        Assert.Contains("header = false", Assert.Throws<InputException>(new Table("t.csv", text).Matrix).Message, StringComparison.Ordinal);
        Assert.Null(new Table("t.csv", text, new() { HeaderRow = 0 }).Matrix().Gap);
    }

    [Fact]
    public void A_table_past_the_limits_is_refused()
    {
        Assert.Contains("too large", Refusal(new string(',', 3 * Sheet.MostCells)), StringComparison.Ordinal);
        Assert.Contains("too large", Refusal(new string('1', Sheet.MostBytes + 1)), StringComparison.Ordinal);
        var ragged = string.Join(',', Enumerable.Repeat(7, 2000)) + string.Concat(Enumerable.Repeat("\n7", 2000));
        Assert.Contains("more than 2,000,000 cells", Refusal(ragged), StringComparison.Ordinal);

        static string Refusal(string text) => Assert.Throws<InputException>(() => new Table("t.csv", text).Matrix()).Message;
    }

    [Fact]
    public void Any_numbers_come_back_exactly_in_any_dialect_or_are_called_ambiguous()
    {
        var (random, read) = (new Random(1), 0);
        T Pick<T>(params T[] items) => items[random.Next(items.Length)];
        for (var i = 0; i < 1000; i++)
        {
            var (separator, end, columns) = (Pick(",", ";", "\t", "|"), Pick("\n", "\r\n", "\r"), random.Next(2, 5));
            var (comma, form) = (random.Next(2) == 0, Pick("R", "E16", "#,0.####", "F4"));

            // Between commas, and with no decimal comma in the file, 1.234 has a decimal point by the rule of the format.
            var gap = Pick(" ", !comma ? "," : separator == "," ? "'" : ".");
            var format = new NumberFormatInfo { NumberDecimalSeparator = comma ? "," : ".", NumberGroupSeparator = gap };
            double[] numbers =
                [.. Enumerable.Range(0, columns * random.Next(1, 5)).Select(_ => random.Next(-99999, 99999) / Pick(1, 1e3, 1e4))];
            var rows = numbers.Select(number => number.ToString(form, format))
                .Select(cell => cell.Contains(separator) ? $"\"{cell}\"" : cell)
                .Chunk(columns).Prepend([.. Enumerable.Range(1, columns).Select(column => $"c{column}")]);
            var text = Pick("", $"A title{end}", end)
                + string.Concat(rows.Select(row => string.Join(separator, row) + Pick(end, end + end)));

            // Far larger numbers below a blank row may be another table.
            var stated = new TableOptions { DecimalMark = comma ? ',' : '.' };
            if ((Record.Exception(() => new Table("t.csv", text)) ?? Record.Exception(() => new Table("t.csv", text, stated))) is { } doubt)
            {
                Assert.Contains("may begin another table", doubt.Message, StringComparison.Ordinal);
                continue;
            }

            var matrix = new Table("t.csv", text).Matrix();

            read += matrix.Gap is null ? 1 : 0;
            Assert.True(numbers.Length == matrix.Numbers.Length, text);
            Assert.All(matrix.Numbers, (number, at) => Assert.True(
                double.IsNaN(number) ? matrix.Gap!(at).Message.Contains("may be", StringComparison.Ordinal) : number == numbers[at], text));
            Assert.Equal(numbers, new Table("t.csv", text, stated).Matrix().Numbers);
        }

        Assert.InRange(read, 900, 1000);
    }

    private static int Last(string text) => new Table("t.csv", text).Rows.Count - 1;
}
