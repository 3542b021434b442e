using ClusterEma.Model;
using ClusterEma.Problems.Formulas;
using ClusterEma.Problems.Tables;

namespace ClusterEma.Problems.Files;

/// <summary>A fit's observations beside its model, for drawing. <paramref name="X"/> is what they are drawn against.</summary>
internal sealed record FitCurve(string XName, string YName, double[] X, double[] Observed, double[] Model, double[] Sigma)
{
    /// <summary>Null where the formulas fail at the point, or a program's outputs there are not known.</summary>
    public static FitCurve? Of(
        FitFormula fit, NamedValues values, Dictionary<string, FormulaText> lets, Dictionary<string, Table> tables, double[] point,
        OutputValues? named)
    {
        if (values.Read(fit.Lets, point, named) is not [var observed, var model, var sigma])
        {
            return null;
        }

        var text = fit.Formula.Source.Text;
        var tilde = text.IndexOf('~', StringComparison.Ordinal);
        var (left, right) =
            (Columns(fit.Formula.Names.Where(name => name.At < tilde)), Columns(fit.Formula.Names.Where(name => name.At > tilde)));

        // A program reads its own times or places, which then mostly are the first column beside the observations.
        var own = left is [var first, ..] && right is [] ? Beside(first) : right is [var only] ? only : null;
        var x = own is not null && fit.Lets[0].Extents is [{ First: >= 1 } range] && Numbers(own) is var all && all.Length >= range.Last
            ? all[(int)(range.First - 1)..(int)range.Last]
            : null;
        return x is null || !Array.TrueForAll(x, double.IsFinite)
            ? new("Observation", text[..tilde].Trim(), [.. observed.Select((_, i) => i + 1.0)], observed, model, sigma)
            : new(own!.Split('.', 2)[1], left is [var y] && text[..tilde].Trim().StartsWith(y, StringComparison.Ordinal)
                && text[..tilde].TrimEnd().EndsWith(']') ? y.Split('.', 2)[1] : text[..tilde].Trim(), x, observed, model, sigma);

        double[] Numbers(string column) => column.Split('.', 2) is [var table, var heading] ? tables[table].Column(heading).Numbers : [];

        string? Beside(string column) => tables[column.Split('.')[0]] is var table
            && table.Layout.Header?.Cells.FirstOrDefault(heading => heading.Length > 0) is { } heading
            && table.Find(heading) is { } found && found != table.Find(column.Split('.', 2)[1])
            && table.Rows.All(row => CellNumber.IsNumber(row[found]))
                ? $"{column.Split('.')[0]}.{heading}"
                : null;

        // The tables' columns that these names stand for, or reach through lets.
        List<string> Columns(IEnumerable<Syntax.Name> names)
        {
            var seen = names.Select(name => name.Text).Distinct().ToList();
            for (var i = 0; i < seen.Count; i++)
            {
                seen.AddRange([.. (lets.TryGetValue(seen[i], out var let) ? FormulaParser.Parse(let).Names : [])
                    .Select(name => name.Text).Except(seen)]);
            }

            return seen.FindAll(name => name.Split('.') is [var table, _, ..] && tables.ContainsKey(table));
        }
    }
}
