using ClusterEma.Storage;
using Spectre.Console;

namespace ClusterEma.Cli.Output;

/// <summary>Redraws progress on standard error. The search leaves its latest report here and never waits for a terminal.</summary>
internal sealed class LiveProgress : IProgress<RunProgress>
{
    private static readonly TimeSpan Frame = TimeSpan.FromMilliseconds(100);

    private volatile RunProgress? _latest;

    public static async Task<StoredRun> WatchAsync(string problem, Func<IProgress<RunProgress>, Task<StoredRun>> search)
    {
        var watcher = new LiveProgress();
        var run = search(watcher);
        while (watcher._latest is null && !run.IsCompleted)
        {
            await Task.WhenAny(run, Task.Delay(Frame));
        }

        if (watcher._latest is not null)
        {
            await watcher.DrawAsync(problem, run);
        }

        return await run;
    }

    public void Report(RunProgress value) => _latest = value;

    private async Task DrawAsync(string problem, Task<StoredRun> run)
    {
        var console = AnsiConsole.Create(new AnsiConsoleSettings { Out = new AnsiConsoleOutput(Console.Error) });
        var view = new ProgressView(problem, console.Profile);
        await console.Live(Text.Empty).AutoClear(true).StartAsync(async live =>
        {
            while (!run.IsCompleted)
            {
                live.UpdateTarget(view.Running(_latest!));
                await Task.WhenAny(run, Task.Delay(Frame));
            }
        });

        // The islands stay above the result, provided that they tell of the same moment.
        if (run.IsCompletedSuccessfully && _latest is { Islands.Count: > 1 } last && last.Evaluations == (await run).Result.Evaluations)
        {
            console.Write(view.Islands(last));
            console.WriteLine();
        }
    }
}
