namespace ClusterEma.Cli.Output;

/// <summary>Rows of plain text, aligned. Every cell passes through <see cref="Printable"/>.</summary>
internal static class Columns
{
    // One long cell overhangs instead of pushing every other row aside.
    private const int Widest = 60;

    public static void Write(TextWriter text, IEnumerable<string[]> rows, string indent = "")
    {
        string[][] cells = [.. rows.Select(row => Array.ConvertAll(row, Printable.Line))];
        var widths = new int[cells.Length == 0 ? 0 : cells.Max(row => row.Length)];
        foreach (var row in cells)
        {
            for (var i = 0; i < row.Length - 1; i++)
            {
                widths[i] = Math.Max(widths[i], row[i].Length > Widest ? 0 : row[i].Length);
            }
        }

        foreach (var row in cells)
        {
            text.WriteLine((indent + string.Join("  ", row.Select((cell, i) => cell.PadRight(widths[i])))).TrimEnd());
        }
    }
}
