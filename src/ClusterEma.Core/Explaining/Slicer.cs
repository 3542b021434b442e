using ClusterEma.Analysis;

namespace ClusterEma.Explaining;

/// <summary>Makes the slices of an <see cref="Explanation"/>.</summary>
internal static class Slicer
{
    private const int MostSlices = 24;
    private const int Points = 21;
    private const double Move = 0.05;

    /// <summary><paramref name="extent"/> gives the values of an element between which the rows can be trusted.</summary>
    public static Slice[] Through(Problem problem, double[] values, RowAt sample, Func<Element, (double Least, double Most)> extent)
    {
        var own = sample(values)[0];
        double Effect(Element element) => Neighbours(element).Select(value => Math.Abs(sample(element.Moved(values, value))[0] - own))
            .Where(double.IsFinite).DefaultIfEmpty().Max();
        return
        [
            .. Element.Of(problem, values).Select(element => (Element: element, Effect: Effect(element)))
                .OrderByDescending(one => one.Effect).Take(MostSlices).Select(one => Along(one.Element, one.Effect)),
        ];

        Slice Along(Element element, double effect)
        {
            var along = Spread(element, extent(element));
            var rows = Array.ConvertAll(along, value => sample(element.Moved(values, value)));
            return new()
            {
                Name = element.Title(problem),
                Best = element.Value,
                Effect = effect,
                Values = along,
                Objective = Array.ConvertAll(rows, row => row[0]),
                IsWithinLimits = Array.ConvertAll(rows, row => Enumerable.Range(0, problem.Limits.Count)
                    .All(i => problem.Limits.IsEquality[i] || problem.Limits.SlackIn(row, i) >= 0)),
                Labels = element.Variable.Labels,
                IsOnLogScale = element.Variable.IsOnLogScale,
            };
        }
    }

    private static IEnumerable<double> Neighbours(Element element) => element.Variable.Kind == VariableKind.Choice
        ? Spread(element, (double.NegativeInfinity, double.PositiveInfinity))
        : new[] { -1, 1 }.Select(side => Nearest(element, element.Value + (side * Math.Max(element.Variable.Step, Move * element.Span))));

    private static double Nearest(Element element, double value) =>
        Math.Clamp(value, element.Min, element.Max) is var within && element.Variable.IsReal
            ? within
            : element.Axis.Decode(element.Axis.Encode(within));

    private static double[] Spread(Element element, (double Least, double Most) extent)
    {
        var (axis, reach) = (element.Axis, element.Axis.Open is null ? double.PositiveInfinity : element.Span / 2);
        var least = Math.Max(Math.Max(axis.Decode(axis.Lower), extent.Least), element.Value - reach);
        var most = Math.Min(Math.Min(axis.Decode(axis.Upper), extent.Most), element.Value + reach);
        var values = element.Variable.Kind == VariableKind.Choice
            ? Enumerable.Range(0, (int)Math.Min(element.Max + 1, 100)).Select(index => axis.Decode(index))
            : Enumerable.Range(0, Points).Select(i => i / (Points - 1.0)).Select(part => Nearest(
                element, element.Variable.IsOnLogScale ? least * Math.Pow(most / least, part) : (least * (1 - part)) + (most * part)));
        return [.. values.Append(element.Value).Distinct().Order()];
    }
}
