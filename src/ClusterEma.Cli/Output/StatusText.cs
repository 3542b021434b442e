using ClusterEma.Cluster.Coordination;
using ClusterEma.Cluster.Service;

namespace ClusterEma.Cli.Output;

/// <summary>A cluster's nodes and runs for reading.</summary>
internal static class StatusText
{
    private const int MostRanges = 12;

    public static void Write(TextWriter text, ClusterStatus status)
    {
        text.WriteLine(Printable.Line($"Build {status.Build}"));
        text.WriteLine();
        Columns.Write(text, [["Node", "State", "Role", "Threads", "Code"], .. status.Nodes.Select(Row)]);
        foreach (var run in status.Runs)
        {
            text.WriteLine();
            text.WriteLine(Printable.Line($"Run {run.Id}: {run.Problem}, {Figures.Count(run.Evaluations, "evaluation")}"));
            Columns.Write(text, [.. Places(run), .. run.Attempts.Select(Row)], indent: "  ");
        }

        if (status.Runs.Count == 0)
        {
            text.WriteLine();
            text.WriteLine("No run is under way.");
        }
    }

    private static string[] Row(NodeStatus node) =>
    [
        node.Address,
        node.State,
        node.IsCoordinator ? "coordinator" : node.MayCoordinate ? "standby" : "worker",
        Figures.Count(node.Threads),
        node.AllowsCode ? "allowed" : "refused",
    ];

    private static string[] Row(AttemptStatus attempt) =>
    [
        $"attempt {attempt.Attempt}",
        $"{Figures.Moment(attempt.Started)}, from {Figures.Count(attempt.FromEvaluations, "evaluation")}: {attempt.Reason}",
    ];

    private static IEnumerable<string[]> Places(RunStatus run) => run.Islands.Count == 0
        ? [run.Waiting is { } reason ? ["waiting", reason] : ["islands", "being placed"]]
        : run.Islands.Index().GroupBy(island => island.Item, island => island.Index + 1)
            .Select(node => new[] { node.Key, $"{Figures.Count(node.Count(), "island")}: {Ranges(node)}" });

    // Consecutive numbers keep the same distance from their place in the list.
    private static string Ranges(IEnumerable<int> numbers)
    {
        string[] ranges =
        [
            .. numbers.Index().GroupBy(number => number.Item - number.Index, number => number.Item)
                .Select(range => range.Count() == 1 ? $"{range.First()}" : $"{range.First()}-{range.Last()}"),
        ];
        return string.Join(", ", ranges.Take(MostRanges)) + (ranges.Length > MostRanges ? ", ...; --json prints all" : "");
    }
}
