using System.Globalization;

namespace ClusterEma.Benchmarks;

/// <summary>Prints tables as the docs show them.</summary>
internal static class Markdown
{
    /// <summary>Prints the named sections, or all of them, and gives the exit code.</summary>
    public static async Task<int> PrintAsync(Dictionary<string, Func<Task>> sections, string[] names)
    {
        if (names.FirstOrDefault(name => !sections.ContainsKey(name)) is { } unknown)
        {
            Console.Error.WriteLine($"There is no section '{unknown}'. Known: {string.Join(", ", sections.Keys)}.");
            return 2;
        }

        foreach (var name in names.Length > 0 ? names : [.. sections.Keys])
        {
            await sections[name]();
        }

        return 0;
    }

    public static void Header(string title, params IEnumerable<string> columns)
    {
        Console.WriteLine($"\n{title}\n");
        Row(columns);
        Console.WriteLine("|---|" + string.Concat(columns.Skip(1).Select(_ => "--:|")));
    }

    public static void Row(params IEnumerable<object> cells) =>
        Console.WriteLine($"| {string.Join(" | ", cells.Select(cell => cell is double number ? Figure(number) : $"{cell}"))} |");

    public static double Median(this IEnumerable<double> values)
    {
        double[] sorted = [.. values.Order()];
        return (sorted[(sorted.Length - 1) / 2] + sorted[sorted.Length / 2]) / 2;
    }

    private static string Figure(double number) =>
        number.ToString(Math.Abs(number) switch { 0 => "0", < 0.01 or >= 1e7 => "0.0e0", < 10 => "0.00", < 100 => "0.0", _ => "#,0" }, CultureInfo.InvariantCulture);
}
