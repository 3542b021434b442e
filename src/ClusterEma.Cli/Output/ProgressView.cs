using Spectre.Console;
using Spectre.Console.Rendering;

namespace ClusterEma.Cli.Output;

/// <summary>One frame of progress, of bounded height. Everything in it is <see cref="Text"/>, which has no markup.</summary>
internal sealed class ProgressView(string problem, Profile terminal)
{
    private const int MostIslands = 8;
    private const int OtherLines = 8;
    private const int AdviceLines = 3;
    private const int BarWidth = 24;

    private static readonly Style Faint = new(decoration: Decoration.Dim);
    private static readonly Style Strong = new(decoration: Decoration.Bold);
    private static readonly Style Warning = new(Color.Yellow);
    private static readonly Style Leading = new(Color.Green);

    public IRenderable Running(RunProgress progress)
    {
        if (progress.Waiting is { } reason)
        {
            return new Rows(new Text($"{Printable.Line(problem)}: waiting", Strong), new Text(Printable.Line(reason)));
        }

        var fraction = Math.Clamp(progress.Fraction, 0, 1);
        var filled = (int)(fraction * BarWidth);
        var (full, empty) = terminal.Capabilities.Unicode ? ('━', '─') : ('#', '-');
        var left = fraction > 0 ? $"  {Figures.Duration(Math.Ceiling(progress.Seconds * (1 - fraction) / fraction))} left" : "";
        var bar = new Paragraph(new string(full, filled), Leading)
            .Append(new string(empty, BarWidth - filled), Faint)
            .Append($" {(int)(fraction * 100),3}%{left}");
        var rate = progress.Seconds > 0 ? $", {Figures.Count((long)(progress.Evaluations / progress.Seconds))} a second" : "";
        var failed = progress.FailedEvaluations > 0 ? $", {Figures.Count(progress.FailedEvaluations)} failed" : "";
        var busy = progress.Workers is { Threads: > 1 } workers ? $"; {workers.BusyThreads} of {workers.Threads} threads busy" : "";
        return new Rows(
        [
            new Text($"{Printable.Line(problem)}: {Figures.Standing(progress.FrontScore, progress.Best)}", Strong),
            bar,
            new Text($"{Figures.Count(progress.Evaluations, "evaluation")}{rate}{failed}{busy}"),
            .. progress.Workers?.Advice is { } advice ? new[] { new Text(Printable.Line(advice), Warning) } : [],
            new Text(" "),
            Islands(progress),
        ]);
    }

    /// <summary>All islands in their order, or the leading ones where they are too many.</summary>
    public IRenderable Islands(RunProgress progress)
    {
        var room = Math.Clamp(terminal.Height - OtherLines - (progress.Workers?.Advice is null ? 0 : AdviceLines), 1, MostIslands);
        var islands = progress.Islands.Index();
        if (progress.Islands.Count > room)
        {
            islands = islands.OrderBy(island => Rank(island.Item.Best, progress.Best)).Take(room);
        }

        var grid = new Grid()
            .AddColumn(new GridColumn().RightAligned().NoWrap())
            .AddColumn(new GridColumn().NoWrap())
            .AddColumn(new GridColumn().RightAligned().NoWrap())
            .AddColumn(new GridColumn().NoWrap());
        var hasBests = progress.FrontScore is null;
        grid.AddRow(Cells(Faint, "Island", "Algorithm", "Evaluations", hasBests ? "Best" : ""));
        foreach (var (index, island) in islands)
        {
            var style = island.Best is not null && island.Best == progress.Best ? Leading : Style.Plain;
            var best = hasBests ? Figures.Score(island.Best) : "";
            grid.AddRow(Cells(style, $"{index + 1}", island.Algorithm, Figures.Count(island.Evaluations), best));
        }

        return progress.Islands.Count > room
            ? new Rows(grid, new Text($"the best {room} of {Figures.Count(progress.Islands.Count, "island")}", Faint))
            : grid;
    }

    private static IRenderable[] Cells(Style style, params string[] cells) => [.. cells.Select(cell => new Text(cell, style))];

    // The nearer to the run's best the better, whether it minimizes or maximizes.
    private static (double Violation, double Gap) Rank(Score? score, Score? best) =>
        score is null ? (double.PositiveInfinity, 0) : (score.Violation, Math.Abs(score.Value - (best?.Value ?? 0)));
}
