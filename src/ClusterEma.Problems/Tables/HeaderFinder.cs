using System.Globalization;
using ClusterEma.Problems.Text;

namespace ClusterEma.Problems.Tables;

/// <summary>Finds a table's header among its first rows.</summary>
internal static class HeaderFinder
{
    public static Row? Find(Sheet sheet, List<Row> rows, FileRules rules)
    {
        var top = rows.Take(Sheet.Sample).ToList();
        top = rules == FileRules.First ? top : top[PreambleLength(top)..];
        var first = top.Find(row => row.Filled > 1);
        var isNumbered = first is not null && Counts(first) && !CellNumber.IsNumber(first[0])
            && (first[0].Length == 0 || CellNumber.IsNumber(top[^1][0]));
        return isNumbered ? first : WidestText(sheet, top, rules) ?? (rules == FileRules.First ? null : WithNumbers(top));
    }

    /// <summary>Whether the cells after the first count up from 0 or 1, as the numbers of a matrix's columns do.</summary>
    public static bool Counts(Row row) =>
        row.Reach > 2 && int.TryParse(row[1], CultureInfo.InvariantCulture, out var first) && first is >= 0 and <= 2
        && Enumerable.Range(1, row.Reach - 1).All(i => row[i] == (first + i - 1).ToString(CultureInfo.InvariantCulture));

    /// <summary>Whether the row's numbers can only be headings: consecutive years, or any numbers beside an empty corner.</summary>
    public static bool HasSureHeadings(Row row, IReadOnlyList<Row> below)
    {
        var years = NumbersIn(row);
        var corner = below.Select(other => other.First).DefaultIfEmpty(row.First).Min();
        return Counts(row) || (row.First > corner && below.All(other => RowLooks.IsText(other[corner]) || IsRising(years)))
            || (years.Length > 1 && years.All(IsYear) && years.Zip(years[1..]).All(pair => pair.Second == pair.First + 1)
                && !below.Take(Sheet.Sample).Any(other => NumbersIn(other).Skip(row.First).DefaultIfEmpty().All(IsYear)));
    }

    /// <summary>Whether the first row of a matrix without a header stands out from the others as numbered headings would.</summary>
    public static bool MayBeHeader(Row row, IReadOnlyList<Row> below)
    {
        var (numbers, others) = (NumbersIn(row), below.Take(Sheet.Sample).ToList());
        if (row.Reach > 2 && Counts(row))
        {
            return true;
        }

        return !RowLooks.InSeries(row, below[0]) && numbers.Length > 0
            && ((ArePeriods(row) && !others.TrueForAll(ArePeriods)) || RowLooks.BreaksSeries(row, others)
                || (IsScale(row) && !others.TrueForAll(IsScale)));

        // Years of any calendar, or months such as 202401: whole numbers in order, which differ little for their size.
        static bool ArePeriods(Row row) => NumbersIn(row) is [_, ..] numbers && numbers.All(double.IsInteger)
            && (numbers.All(IsYear) || (numbers.Max() - numbers.Min() is > 0 and var span && span <= 0.05 * numbers.Min()))
            && (numbers.SequenceEqual(numbers.Order()) || numbers.SequenceEqual(numbers.OrderDescending()) || numbers.All(IsYear));

        // Without a label to go by, only even steps count.
        static bool IsScale(Row row) => NumbersIn(row) is { Length: > 2 } scale && IsRising(scale) && scale[0] != 0
            && (RowLooks.LabelOf(row) is not null || scale.Zip(scale[1..], (a, b) => Math.Round(b - a, 9)).Distinct().Count() == 1);
    }

    public static bool IsOneNumber(Row row) => CellNumber.IsNumber(string.Join(',', row.Cells));

    public static bool IsYear(double number) => number is >= 1900 and <= 2100 && double.IsInteger(number);

    private static bool IsRising(double[] numbers) => numbers.Zip(numbers.Skip(1)).All(pair => pair.Second > pair.First);

    private static double[] NumbersIn(Row row) =>
        [.. row.Cells.Select(cell => CellNumber.Read(cell, '.') ?? CellNumber.Read(cell, ',')).OfType<double>()];

    // Lines such as "Sample,17" above the header. A row of text with two rows of numbers below it is a table of its own.
    private static int PreambleLength(List<Row> top)
    {
        var length = 0;
        for (var i = 1; i + 1 < top.Count && RowLooks.IsText(top[i - 1][top[i - 1].First]); i++)
        {
            if (i >= 3 && IsHeadings(top[i - 3]) && top[i - 2].HasNumber && top[i - 1].HasNumber
                && top[i - 1].Number == top[i - 3].Number + 2)
            {
                break;
            }

            var above = top[length..i];
            var isApart = top[i].Number > top[i - 1].Number + 1 || CellNumber.IsNumber(top[i + 1][top[i].First]);
            if (IsHeadings(top[i]) && above.Exists(row => row.HasNumber) && !top[i].Cells.Any(CellText.IsMissingValue)
                && above.TrueForAll(row => !row.HasNumber || row.Filled <= top[i].Filled)
                && (isApart || !above.Exists(IsHeadings)) && !above.Exists(row => SharesHeading(row, top[i]))
                && top.Skip(i + 1).Take(2).Any(row => row.HasNumber))
            {
                length = i;
            }
        }

        return length;
    }

    private static bool IsHeadings(Row row) => row.Filled > 1 && !row.HasNumber && !row.IsComment && !IsSetting(row);

    // A name with its value, as in "Date,2024-01-02" or "Operator:,Smith".
    private static bool IsSetting(Row row) =>
        row.Filled == 2 && (row[row.First].EndsWith(':') || CellText.IsDate(row[row.First + 1]));

    private static bool SharesHeading(Row row, Row header) => IsHeadings(row)
        && row.Cells.Skip(row.First + 1).Intersect(header.Cells, StringComparer.OrdinalIgnoreCase).Any(cell => cell.Length > 0);

    // The widest row of text above the first full row of data. Narrower ones are titles and notes.
    private static Row? WidestText(Sheet sheet, List<Row> top, FileRules rules)
    {
        var data = top.Where(row => row.HasNumber).MaxBy(row => row.Filled);
        var above = top.TakeWhile(row => row != data).Where(row => !row.HasNumber).ToList();
        var candidates = above.Exists(row => !row.IsComment) ? above.FindAll(row => !row.IsComment) : above;

        // Of equally wide rows, one that a blank row sets apart from the rest is a title.
        var widest = candidates.MaxBy(row => (row.Filled, data is not null && (row == candidates[^1] || MayLead(row))));
        return data is null || widest is not { Filled: 1 } ? widest
            : data.Filled == 1 || (sheet.Separator == "," && candidates[^1].Cells.Length == 1 && IsOneNumber(data)) ? candidates[^1]
            : widest.Cells[0].Length == 0 && widest.Reach == data.Reach ? widest
            : null;

        bool MayLead(Row row) => top.Exists(next => next.Number == row.Number + 1) && (rules == FileRules.First || !IsSetting(row));
    }

    // A header with numbers in it shows by them, or by a name above a column of numbers.
    private static Row? WithNumbers(List<Row> top)
    {
        var reach = top.Where(row => row.HasNumber).Select(row => row.Reach).DefaultIfEmpty().Max();
        var at = top.FindIndex(row => row.Filled > 1 && row.Reach == reach);
        if (at < 0 || top[(at + 1)..].FindAll(row => row.HasNumber) is not [_, ..] below)
        {
            return null;
        }

        var row = top[at];
        return (HasSureHeadings(row, below) && !Counts(row))
            || RowLooks.NumericColumns(below).Any(column => RowLooks.IsText(row[column]) && !CellText.IsMissingValue(row[column]))
            ? row
            : null;
    }
}
