using ClusterEma.Storage;

namespace ClusterEma.Cli.Output;

/// <summary>Stored runs for reading.</summary>
internal static class RunText
{
    /// <summary>Prints all that is known of a run, its error included.</summary>
    public static void Print(StoredRun run, bool asJson) => StandardStreams.Print(
        asJson,
        json => StoredRunJson.Write(json, run),
        text => ResultText.Write(text, run.Result, [.. Heading(run)]));

    public static void Write(TextWriter text, StoredRun run) => ResultText.Write(text, run.Result, [["Run", run.Id]]);

    public static void Write(TextWriter text, IReadOnlyList<StoredRun> runs, int limit)
    {
        if (runs.Count == 0)
        {
            text.WriteLine("There are no runs.");
            return;
        }

        Columns.Write(text, [["Id", "State", "Created", "Problem", "Algorithm", "Evaluations", "Best"], .. runs.Select(Row)]);
        if (runs.Count == limit)
        {
            text.WriteLine($"These are the latest {Figures.Count(limit)}; --limit lists more.");
        }
    }

    private static string State(StoredRun run) =>
        run is { State: RunState.Running, Progress.Waiting: not null } ? "waiting" : run.State.ToString().ToLowerInvariant();

    private static IEnumerable<string[]> Heading(StoredRun run)
    {
        yield return ["Run", $"{run.Id}, {State(run)}, created {Figures.Moment(run.Created)}"];
        if (run.Error is { } error)
        {
            yield return ["Error", error];
        }

        if (run is { State: RunState.Running, Progress.Waiting: { } reason })
        {
            yield return ["Waiting", reason];
        }
        else if (run is { State: RunState.Running, Progress: { } now })
        {
            var effort = Figures.Count(now.Evaluations, "evaluation");
            var standing = Figures.Standing(now.FrontScore, now.Best);
            yield return ["Now", $"{(int)(now.Fraction * 100)}%, {effort}, {standing}; below is the last checkpoint"];
        }
    }

    private static string[] Row(StoredRun run)
    {
        var result = run.Result;
        var (evaluations, best, front) = run is { State: RunState.Running, Progress: { } now }
            ? (now.Evaluations, now.Best, now.FrontScore)
            : (result.Evaluations, result.BestScore, result.FrontScore);
        var created = Figures.Moment(run.Created);
        var standing = front is null ? Figures.Score(best) : $"a front of {Figures.Count(front.Size, "point")}";
        return [run.Id, State(run), created, result.Problem, result.Algorithm, Figures.Count(evaluations), standing];
    }
}
