using ClusterEma.Studies.Analysis;

namespace ClusterEma.Studies.Exports;

/// <summary>A study's tables for a README or a paper, with each problem's best row in bold.</summary>
internal static class Typesetting
{
    public static void Markdown(TextWriter text, StudySummary study)
    {
        text.WriteLine($"# {InMarkdown(study.Name)}");
        foreach (var warning in study.Warnings ?? [])
        {
            text.WriteLine($"\n**Warning:** {InMarkdown(warning.Message)}");
        }

        foreach (var note in study.Notes)
        {
            text.WriteLine($"\n**Note:** {InMarkdown(note)}");
        }

        foreach (var table in StudyTables.Of(study))
        {
            text.WriteLine($"\n## {InMarkdown(table.Title)}\n");
            Row(table.Header);
            Row(table.Header.Select((_, i) => i < table.Labels ? ":--" : "--:"));
            foreach (var row in table.Rows)
            {
                Row(row.Cells.Select((cell, i) => row.IsBest && i > 0 ? $"**{InMarkdown(cell)}**" : InMarkdown(cell)));
            }
        }

        void Row(IEnumerable<string> cells) => text.WriteLine($"| {string.Join(" | ", cells)} |");
    }

    public static void Latex(TextWriter text, StudySummary study)
    {
        text.WriteLine(@"% Needs \usepackage{booktabs,longtable}.");
        foreach (var table in StudyTables.Of(study))
        {
            text.WriteLine($@"\begin{{longtable}}{{{string.Concat(table.Header.Select((_, i) => i < table.Labels ? 'l' : 'r'))}}}");
            text.WriteLine($@"\caption{{{InLatex(table.Title)}}} \\ \toprule");
            text.WriteLine($@"{string.Join(" & ", table.Header)} \\ \midrule \endhead");
            foreach (var row in table.Rows)
            {
                var cells = row.Cells.Select((cell, i) => row.IsBest && i > 0 ? $@"\textbf{{{InLatex(cell)}}}" : InLatex(cell));
                text.WriteLine($@"{string.Join(" & ", cells)} \\");
            }

            text.WriteLine("\\bottomrule\n\\end{longtable}\n");
        }

        foreach (var warning in study.Warnings ?? [])
        {
            text.WriteLine($"Warning: {InLatex(warning.Message)}\n");
        }

        foreach (var note in study.Notes)
        {
            text.WriteLine($"Note: {InLatex(note)}\n");
        }
    }

    private static string InMarkdown(string text) => string.Concat(text.Select(c => c switch
    {
        '<' => "&lt;",
        '>' => "&gt;",
        '&' => "&amp;",
        '\\' or '`' or '*' or '_' or '[' or ']' or '|' or '~' or '#' or '$' => $"\\{c}",
        _ => char.IsControl(c) ? " " : $"{c}",
    }));

    // At the start of a row, [ and * would be read as part of the \\ before them.
    private static string InLatex(string text) => string.Concat(text.Select(c => c switch
    {
        '&' or '%' or '$' or '#' or '_' or '{' or '}' => $"\\{c}",
        '[' or '*' => $"{{{c}}}",
        '\\' => @"\textbackslash{}",
        '~' => @"\textasciitilde{}",
        '^' => @"\textasciicircum{}",
        '<' => @"\textless{}",
        '>' => @"\textgreater{}",
        '|' => @"\textbar{}",
        _ => char.IsControl(c) ? " " : $"{c}",
    }));
}
