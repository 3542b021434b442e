using Spectre.Console;

namespace ClusterEma.Cli.Output;

/// <summary>A bar on standard error for work that reports its trials done and their total. It shows on a terminal only.</summary>
internal static class TrialProgress
{
    public static Task<T> WatchAsync<T>(string title, Func<Action<int, int>?, Task<T>> work)
    {
        if (!StandardStreams.AreTerminal)
        {
            return work(null);
        }

        var console = AnsiConsole.Create(new AnsiConsoleSettings { Out = new AnsiConsoleOutput(Console.Error) });
        return console.Progress().AutoClear(true)
            .Columns(new TaskDescriptionColumn(), new ProgressBarColumn(), new PercentageColumn(), new ElapsedTimeColumn())
            .StartAsync(bars =>
            {
                var bar = bars.AddTask(Markup.Escape(Printable.Line(title)));
                return work((done, total) => bar.MaxValue(total).Value(done));
            });
    }
}
