using System.Globalization;
using System.Text.RegularExpressions;
using ClusterEma.Input;
using ClusterEma.Problems.Files;
using ClusterEma.Problems.Text;

namespace ClusterEma.Tests;

/// <summary>
/// One of NIST's reference sets for nonlinear regression. Their folder has a CSV file for each, and an index.csv with the columns name,
/// response, model, start1, start2, certified_sd and certified_rss.
/// </summary>
internal sealed partial record NistSet(string Name, string Fit, string Data, double[][] Starts, double[] Errors, double Sum)
{
    public static NistSet[] ReadAll(string folder)
    {
        var rows = File.ReadAllLines(Path.Combine(folder, "index.csv")).Select(line => line.Split(',')).ToList();
        return [.. rows.Skip(1).Select(cells =>
        {
            string Cell(string heading) => cells[Array.IndexOf(rows[0], heading)];
            double[] Numbers(string heading) =>
                Array.ConvertAll(Cell(heading).Split(' '), text => double.Parse(text, CultureInfo.InvariantCulture));
            var fit = Column().Replace($"{Cell("response")} ~ {Cell("model")}", "d.$0[i]") + " for i in 1..rows(d)";
            var data = File.ReadAllText(Path.Combine(folder, $"{Cell("name")}.csv"));
            return new NistSet(
                Cell("name"), fit, data, [Numbers("start1"), Numbers("start2")], Numbers("certified_sd"), Numbers("certified_rss")[0]);
        })];
    }

    /// <summary>From its first or second start, without bounds.</summary>
    public Problem FromStart(int start) => With(Starts[start].Select(value => $"start = {Quantities.Text(value)}"));

    /// <summary>Without a start, within ± so many times the larger of each parameter's two.</summary>
    public Problem Within(double factor) => With(Starts[0].Zip(Starts[1], (a, b) => factor * Math.Max(Math.Abs(a), Math.Abs(b)))
        .Select(bound => $"min = {Quantities.Text(-bound)}, max = {Quantities.Text(bound)}"));

    /// <summary>Lanczos1 is fitted exactly but for rounding, so its sum is judged absolutely.</summary>
    public bool HasSum(Solution? best) => best?.Value - Sum <= Math.Max(1e-6 * Sum, 1e-20);

    public bool HasErrors(Solution? best) => Sum < 1e-20
        || best?.Fit?.StandardErrors?.Values.Zip(Errors).All(pair => Math.Abs(pair.First - pair.Second) <= 0.01 * pair.Second) == true;

    [GeneratedRegex(@"\b(x[12]?|y)\b")]
    private static partial Regex Column();

    private Problem With(IEnumerable<string> variables) => ProblemFile.Parse(
        $"fit = \"{Fit}\"\n[data]\nd = \"d.csv\"\n[variables]\n"
            + string.Concat(variables.Select((text, i) => $"b{i + 1} = {{ {text} }}\n")),
        $"{Name}.toml",
        new SourceFiles([new("d.csv", Data)])).Problem;
}
