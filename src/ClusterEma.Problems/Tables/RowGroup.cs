namespace ClusterEma.Problems.Tables;

/// <summary>A cell's number, and half the worth of its last digit: the most by which it may have been rounded.</summary>
internal readonly record struct Figure(double Value, double Rounding);

/// <summary>
/// In how many of its <paramref name="Columns"/> a row holds the sum or the mean of a group, or lies within its range.
/// <paramref name="Chance"/> is about how often a row of data would match so closely.
/// </summary>
internal readonly record struct RowMatch(int Columns, int Sums, int Means, int Within, double Chance)
{
    public bool IsAny => Sums + Means > 0;

    public bool IsAll => IsAny && Sums + Means == Columns;
}

/// <summary>Rows that another row may sum or average.</summary>
internal sealed class RowGroup(int width)
{
    /// <summary>Rounding may make a sum miss its total, but a miss of more than this part is weak evidence.</summary>
    public const double MostMiss = 0.002;

    private const double MostRoughMiss = 0.05;

    private readonly Tally[] _columns = new Tally[width];

    public List<Row> Rows { get; } = [];

    public void Add(Row row, Figure?[] figures)
    {
        Rows.Add(row);
        for (var i = 0; i < figures.Length; i++)
        {
            if (figures[i] is { Value: var number } && _columns[i] is var (count, nonzero, sum, min, max))
            {
                (min, max) = count == 0 ? (number, number) : (Math.Min(min, number), Math.Max(max, number));
                _columns[i] = new Tally(count + 1, nonzero + (number == 0 ? 0 : 1), sum + number, min, max);
            }
        }
    }

    /// <param name="figures">The other row's numbers.</param>
    /// <param name="isNamed">Whether its label calls it a summary, so that even a copy of one row counts.</param>
    /// <param name="isRough">Whether to allow for the rounding of numbers that have only two or three digits.</param>
    public RowMatch Match(Figure?[] figures, bool isNamed, bool isRough)
    {
        var (columns, sums, means, within, chance) = (0, 0, 0, 0, 1.0);
        for (var i = 0; i < figures.Length; i++)
        {
            var column = _columns[i];
            if (figures[i] is not var (number, half) || (number == 0 && column.Nonzero == 0) || (!isNamed && IsMute(column, number)))
            {
                continue;
            }

            var most = (isNamed ? half : 0) + ((isRough ? MostRoughMiss : MostMiss) * Math.Abs(number));
            var (mean, largest) = (column.Sum / column.Count, Math.Max(Math.Abs(column.Min), Math.Abs(column.Max)));
            columns++;
            if (column.Nonzero > (isNamed ? 0 : 1) && IsNear(column.Sum, Math.Min(half * (column.Count + 1), most)))
            {
                // Data seldom lies far above all other data.
                sums++;
                chance *= Window(column.Sum, largest) * Math.Pow(Math.Min(1, largest / Math.Abs(number)), 4);
            }
            else if (column.Count > 1 && (isNamed || column.Min < column.Max) && IsNear(mean, Math.Min(half, most)))
            {
                means++;
                chance *= Window(mean, column.Max - column.Min);
            }

            within += column.Count > 1 && number >= column.Min && number <= column.Max ? 1 : 0;

            bool IsNear(double expected, double miss) => Math.Abs(number - expected) <= miss + (1e-9 * Math.Abs(number));

            double Window(double expected, double spread) =>
                spread > 0 ? Math.Min(1, 2 * Math.Max(half, Math.Abs(number - expected)) / spread) : 1;
        }

        return new RowMatch(columns, sums, means, within, chance);
    }

    /// <summary>Whether the row is the next of even steps, as 30 after 10 and 20, or after 0, 10 and 20.</summary>
    public bool IsContinuedEvenlyBy(Figure?[] figures) => Rows.Count <= 3 && figures.Index().All(entry =>
        entry.Item is not { Value: var number } || _columns[entry.Index] is var column
        && Math.Abs(Math.Abs(number) - (1.5 * Math.Max(Math.Abs(column.Min), Math.Abs(column.Max)))) <= 1e-9 * Math.Abs(number));

    // Data and a summary alike repeat a column's only number, or the year that stands in every row.
    private bool IsMute(Tally column, double number) =>
        Rows.Count > 2 && (column.Nonzero == 1 ? number == column.Sum
            : HeaderFinder.IsYear(number) && number == column.Min && number == column.Max);

    private readonly record struct Tally(int Count, int Nonzero, double Sum, double Min, double Max);
}
