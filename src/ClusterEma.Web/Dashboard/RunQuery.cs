using ClusterEma.Input;
using ClusterEma.Storage;

namespace ClusterEma.Web.Dashboard;

/// <summary>Which runs the dashboard lists, and in what order.</summary>
/// <param name="Words">Each must occur in a run's id, problem or algorithm.</param>
/// <param name="State">That of the runs, or null for any.</param>
/// <param name="Sort">A column's key, or null for the latest first.</param>
/// <param name="IsDescending">Whether the greatest comes first.</param>
internal sealed record RunQuery(string[] Words, string? State, string? Sort, bool IsDescending)
{
    /// <summary>Filters and orders apply to so many of the latest runs.</summary>
    public const int MostSearched = 10_000;

    private static readonly Dictionary<string, Func<StoredRun, IComparable?>> Keys = new()
    {
        ["problem"] = run => run.Result.Problem.ToUpperInvariant(),
        ["state"] = run => run.State.ToString(),
        ["algorithm"] = run => run.Result.Algorithm,
        ["evaluations"] = run => run.Progress?.Evaluations ?? run.Result.Evaluations,
        ["best"] = run => (run.Progress?.Best ?? run.Result.BestScore) is { Violation: 0 } best && run.Result.Goals is []
            ? best.Value
            : null,
        ["seconds"] = run => run.Progress?.Seconds ?? run.Result.Seconds,
        ["created"] = run => run.Created,
    };

    public bool IsPlain => Words is [] && State is null && Sort is null;

    /// <summary><paramref name="textOf"/> gives the parameters find, state, sort and order, or null.</summary>
    public static RunQuery Parse(Func<string, string?> textOf) => textOf("sort") is { } sort && !Keys.ContainsKey(sort)
        ? throw new InputException($"Runs cannot be sorted by '{sort}'.{Spelling.HintOrList(sort, Keys.Keys)}")
        : new((textOf("find") ?? "").Split(' ', StringSplitOptions.RemoveEmptyEntries), textOf("state"), textOf("sort"),
            textOf("order") == "down");

    /// <summary>Runs without a feasible best value come last in either order.</summary>
    public IEnumerable<StoredRun> Apply(IEnumerable<StoredRun> runs)
    {
        runs = runs.Where(run => (State is null || State.Equals(run.State.ToString(), StringComparison.OrdinalIgnoreCase))
            && Words.All(
                word => $"{run.Id} {run.Result.Problem} {run.Result.Algorithm}".Contains(word, StringComparison.OrdinalIgnoreCase)));
        return Sort is null || Keys[Sort] is not { } key ? runs
            : IsDescending ? runs.OrderBy(run => key(run) is null).ThenByDescending(key)
            : runs.OrderBy(run => key(run) is null).ThenBy(key);
    }
}
