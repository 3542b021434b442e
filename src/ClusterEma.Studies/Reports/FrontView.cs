using ClusterEma.Input;

namespace ClusterEma.Studies.Reports;

/// <summary>What reports and the dashboard show of a front, in bounded space: every point's objectives, and its design.</summary>
internal static class FrontView
{
    // Of all points together.
    private const int MostCells = 40_000;
    private const int LongestCell = 40;

    /// <summary>Null where the run has no front.</summary>
    public static object? Of(RunResult result)
    {
        if (result is not { Front: [_, ..] front, Best: { } balanced })
        {
            return null;
        }

        var values =
            balanced.Variables.Concat(balanced.Outputs.Where(output => result.Goals.All(goal => goal.Name != output.Name))).ToList();
        var shown = values.SelectMany(value => value.Numbers.Select((_, i) => (Value: value, Element: i)))
            .Take(MostCells / front.Count).ToList();
        return new
        {
            Objectives = result.Goals.Select(goal => new { Name = PointView.Clipped(goal.Name), goal.Sense }),
            Score = result.FrontScore,
            Balanced = front.Index().FirstOrDefault(point => point.Item.Values.SequenceEqual(balanced.Values)).Index,
            Names = shown.Select(one => PointView.Clipped(one.Value.Title(one.Element))),
            VariableCount = balanced.Variables.Sum(variable => variable.Numbers.Count),
            Points = front.Select(point => new { point.Values, Design = DesignOf(point, shown) }),
        };
    }

    private static IEnumerable<string> DesignOf(Solution point, List<(VariableValue Value, int Element)> shown)
    {
        var own = point.Variables.Concat(point.Outputs).ToDictionary(value => value.Name);
        return shown.Select(one => own.GetValueOrDefault(one.Value.Name) is not { } value || one.Element >= value.Numbers.Count ? ""
            : (value.Labels?[one.Element] ?? value.ItemNames?[(int)value.Numbers[one.Element] - 1]) is { } name
                ? PointView.Clipped(name, LongestCell)
            : Quantities.Text(value.Numbers[one.Element]));
    }
}
