using ClusterEma.Input;
using ClusterEma.Model;

namespace ClusterEma.Studies.Reports;

/// <summary>What a report shows of a point, in bounded space however many variables and constraints it has.</summary>
internal static class PointView
{
    private const int MostRows = 500;
    private const int MostBins = 400;
    private const int LongestName = 120;

    // The share of its range within which a value counts as being at a bound.
    private const double Edge = 1e-6;

    public static object Of(Problem problem, Solution best)
    {
        var elements = problem.Variables.Zip(best.Variables)
            .SelectMany(pair => pair.Second.Numbers.Select((value, index) => new Element(pair.First, index, value)));
        var width = (problem.Space.ValueCount + MostBins - 1) / MostBins;
        return new
        {
            best.Value,
            best.StandardError,
            best.Violation,
            VariableCount = problem.Space.ValueCount,
            AtBounds = elements.Count(element => element.Bound is "lower" or "upper"),
            Variables = elements.Take(MostRows).Select(Row),
            BinWidth = width,
            Bins = elements.Select(element => element.Position).Chunk(width).Select(bin => new[] { bin.Min(), bin.Average(), bin.Max() }),
            ConstraintCount = best.Constraints.Count,
            Broken = best.Constraints.Count(constraint => !constraint.IsSatisfied),
            Constraints = best.Constraints.OrderBy(constraint => constraint.Slack).Take(MostRows)
                .Select(constraint => new { Name = Clipped(constraint.Name), constraint.IsEquality, constraint.Slack }),
        };
    }

    /// <summary>The text without its middle, since an index or a limit at the end tells similar names apart.</summary>
    public static string Clipped(string text, int most = LongestName) =>
        text.Length <= most ? text : $"{text[..(most * 3 / 4)]}…{text[^(most / 4)..]}";

    private static object Row(Element element)
    {
        var (variable, i, value) = element;
        return new
        {
            Name = Clipped(variable.ElementName(i)),
            Value = variable.Labels is { } labels ? Clipped(labels[(int)value]) : Quantities.Text(value),
            variable.Kind,
            Choices = variable.Labels?.Length ?? variable.Numbers?.Length,
            Min = variable.Numbers?.Min() ?? variable.Min[i],
            Max = variable.Numbers?.Max() ?? variable.Max[i],
            element.Position,
            element.Bound,
        };
    }

    private readonly record struct Element(Variable Variable, int Index, double Value)
    {
        /// <summary>From 0 at the least value that it can take to 1 at the greatest; null where it has no range.</summary>
        public double? Position
        {
            get
            {
                var axis = new Axis(Variable, Index);
                if (axis.IsFixed || Variable.Labels is not null)
                {
                    return null;
                }

                var (low, high, at) = Variable.Numbers is { } numbers ? (numbers.Min(), numbers.Max(), Value)
                    : (axis.Lower + (axis.Step / 2), axis.Upper - (axis.Step / 2), axis.Encode(Value));
                return high > low ? Math.Clamp((at - low) / (high - low), 0, 1) : null;
            }
        }

        public string? Bound => Position switch
        {
            null => Variable.Labels is null ? "fixed" : null,
            <= Edge => "lower",
            >= 1 - Edge => "upper",
            _ => null,
        };
    }
}
