using ClusterEma.Studies.Replication;

namespace ClusterEma.Cli.Output;

/// <summary>A replication for reading: the published figure, ours and the shifted one side by side, then the verdicts.</summary>
internal static class ReplicationText
{
    private const int MostFiguresAcross = 12;
    private const int LineWidth = 120;

    public static void Write(TextWriter text, Paper paper, IEnumerable<Findings> replication)
    {
        WriteWrapped(text, paper.Source);
        foreach (var findings in replication)
        {
            var experiment = findings.Experiment;
            text.WriteLine();
            if (experiment.SkipReason is { } reason)
            {
                text.WriteLine($"{experiment.Name}: not run. {reason}");
                continue;
            }

            WriteWrapped(text, $"{experiment.Name}: {Figures.Count(findings.Runs, "run")} per figure. {experiment.Protocol}");
            foreach (var table in experiment.Tables)
            {
                text.WriteLine();
                text.WriteLine($"{table.Title}:");
                Write(text, findings[table], table.Digits);
            }

            text.WriteLine();
            foreach (var (statement, verdict) in findings.Verdicts)
            {
                WriteWrapped(text, $"{(verdict.Holds ? "holds" : "FAILS")}  {statement} {verdict.Evidence}", indent: "       ");
            }
        }
    }

    private static void Write(TextWriter text, Figure[] figures, int digits)
    {
        (string Name, Func<Figure, double?> Of)[] kinds =
            [("paper", f => f.Cell.Published), ("ours", f => f.Ours), ("shifted", f => f.Shifted)];
        var columns = figures.GroupBy(figure => figure.Cell.Column)
            .Select(column => (column.Key, Kinds: kinds.Where(kind => column.Any(figure => kind.Of(figure) is not null)).ToList()))
            .ToList();
        var blocks = Math.Ceiling((double)columns.Sum(column => column.Kinds.Count) / MostFiguresAcross);
        foreach (var block in columns.Chunk((int)Math.Ceiling(columns.Count / blocks)))
        {
            string[] groups = ["", .. block.SelectMany(column => column.Kinds.Select((_, i) => i == 0 ? column.Key : ""))];
            string[] heads = ["", .. block.SelectMany(column => column.Kinds.Select(kind => kind.Name))];
            var rows = figures.GroupBy(figure => figure.Cell.Row).Select(row => block
                .SelectMany(column => column.Kinds.Select(kind => Number(kind.Of(row.Single(f => f.Cell.Column == column.Key)), digits)))
                .Prepend(row.Key).ToArray());
            Columns.Write(text, columns.Count > 1 ? [groups, heads, .. rows] : [heads, .. rows], "  ");
        }
    }

    private static string Number(double? figure, int digits) => figure switch
    {
        null => "",
        { } number when !double.IsFinite(number) => "-",
        { } number when Math.Abs(number) < 1000 && Math.Abs(number) >= Math.Pow(10, digits) => Figures.Number(number, 3),
        { } number => Figures.Number(number, digits),
    };

    private static void WriteWrapped(TextWriter text, string paragraph, string indent = "")
    {
        while (paragraph.Length > LineWidth && paragraph.LastIndexOf(' ', LineWidth) is var end && end > indent.Length)
        {
            text.WriteLine(paragraph[..end]);
            paragraph = indent + paragraph[(end + 1)..];
        }

        text.WriteLine(paragraph);
    }
}
