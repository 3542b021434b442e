using System.Globalization;

namespace ClusterEma.Benchmarks;

/// <summary>Prints tables as the docs show them.</summary>
internal static class Markdown
{
    public static void Header(string title, params IEnumerable<string> columns)
    {
        Console.WriteLine($"\n{title}\n");
        Row(columns);
        Console.WriteLine("|---|" + string.Concat(columns.Skip(1).Select(_ => "--:|")));
    }

    public static void Row(params IEnumerable<object> cells) =>
        Console.WriteLine($"| {string.Join(" | ", cells.Select(cell => cell is double number ? Figure(number) : $"{cell}"))} |");

    private static string Figure(double number) => number.ToString(
        Math.Abs(number) switch { 0 => "0", < 0.01 or >= 1e7 => "0.0e0", < 10 => "0.00", < 100 => "0.0", _ => "#,0" },
        CultureInfo.InvariantCulture);
}
