using ClusterEma.Input;
using ClusterEma.Model;

namespace ClusterEma.Studies.Reports;

/// <summary>What a report shows of a point, in bounded space however many variables and constraints it has.</summary>
internal static class PointView
{
    public const int MostRows = 500;

    private const int MostBins = 400;
    private const int LongestName = 120;

    // Of the matrices and orderings that are shown whole: how many, their elements together, and the length of a cell or heading.
    private const int MostDrawings = 20;
    private const int MostDrawn = 3000;
    private const int LongestCell = 40;

    // The share of its range within which a value counts as being at a bound.
    private const double Edge = 1e-6;

    public static object Of(Problem problem, Solution best)
    {
        var (drawn, plain, room) = (new List<object>(), new List<(Variable Variable, VariableValue Value)>(), MostDrawn);
        foreach (var (variable, value) in problem.Variables.Zip(best.Variables))
        {
            if ((variable.Kind == VariableKind.Permutation || variable.Shape.Count > 1) && variable.Count <= room
                && drawn.Count < MostDrawings)
            {
                drawn.Add(Drawing(variable, value));
                room -= variable.Count;
            }
            else
            {
                plain.Add((variable, value));
            }
        }

        var elements = plain.SelectMany(pair => pair.Value.Numbers.Select((value, index) => new Element(pair.Variable, index, value)));
        var count = plain.Sum(pair => pair.Variable.Count);
        var width = Math.Max(1, (count + MostBins - 1) / MostBins);
        return new
        {
            best.Value,
            best.StandardError,
            best.Violation,
            Drawn = drawn,
            VariableCount = count,
            AtBounds = elements.Count(element => element.Bound is "lower" or "upper"),
            Variables = elements.Take(MostRows).Select(element => Row(problem, element, best.Fit)),
            OutputCount = best.Outputs.Sum(output => output.Numbers.Count),
            Outputs = best.Outputs.OrderBy(output => output.Numbers.Count > MostRows / 10)
                .SelectMany(output => output.Numbers.Select((value, i) => new { Name = Clipped(output.Title(i)), Value = value }))
                .Take(MostRows),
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

    // An ordering as its items, or a matrix as its rows. Further indices make more rows.
    private static object Drawing(Variable variable, VariableValue value)
    {
        string Heading(int index, int i) =>
            Clipped((value.ItemNames ?? value.IndexNames.ElementAtOrDefault(index))?[i] ?? Quantities.Text(i + 1), LongestCell);
        if (variable.Kind == VariableKind.Permutation)
        {
            var items =
                value.Numbers.Select(item => new { Number = item, Name = value.ItemNames is null ? null : Heading(0, (int)item - 1) });
            return new { Name = Clipped(variable.Name), Items = items };
        }

        var cells = value.Numbers.Select((number, i) => new
        {
            Text = value.Labels is null ? null : Clipped(value.Labels[i], LongestCell),
            Number = number,
            new Element(variable, i, number).Position,
        });
        var rows = variable.Shape.SkipLast(1).Select((length, index) => Enumerable.Range(0, length).Select(i => Heading(index, i)))
            .Aggregate((outer, inner) => outer.SelectMany(one => inner.Select(other => $"{one}, {other}")));
        return new
        {
            Name = Clipped(variable.Name),
            Columns = Enumerable.Range(0, variable.Shape[^1]).Select(i => Heading(variable.Shape.Count - 1, i)),
            Rows = rows.Zip(cells.Chunk(variable.Shape[^1]), (heading, own) => new { Name = Clipped(heading, LongestCell), Cells = own }),
        };
    }

    private static object Row(Problem problem, Element element, FitSummary? fit)
    {
        var (variable, i, value) = element;
        return new
        {
            Name = Clipped(problem.TitleOf(variable, i)),
            StandardError = fit?.KnownErrors.TryGetValue(variable.ElementName(i), out var error) == true ? error : (double?)null,
            Value = variable.Labels is { } labels ? Clipped(labels[(int)value]) : Quantities.Text(value),
            Kind = variable.IsOnLogScale ? VariableKind.Log : variable.Kind,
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
                if (axis.IsFixed || Variable.Labels is not null || axis.Open is not null)
                {
                    return null;
                }

                var (low, high, at) = Variable.Numbers is { } numbers ? (numbers.Min(), numbers.Max(), Value)
                    : (axis.Encode(axis.Decode(axis.Lower)), axis.Encode(axis.Decode(axis.Upper)), axis.Encode(Value));
                return high > low ? Math.Clamp((at - low) / (high - low), 0, 1) : null;
            }
        }

        public string? Bound => Position switch
        {
            _ when Variable.Kind == VariableKind.Permutation => null,
            _ when Variable.Kind == VariableKind.Unbounded =>
                Value == Variable.Min[Index] ? "lower" : Value == Variable.Max[Index] ? "upper" : null,
            null => Variable.Labels is null ? "fixed" : null,
            <= Edge => "lower",
            >= 1 - Edge => "upper",
            _ => null,
        };
    }
}
