using System.Diagnostics;
using ClusterEma.Cluster.Service;
using ClusterEma.Storage;
using ClusterEma.Web.Client;

namespace ClusterEma.EndToEnd.Tests.Faults;

/// <summary>A cluster of real processes with one store, and one <c>ema run</c> that follows a run on it.</summary>
internal sealed class Fleet : IAsyncDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    private readonly Scratch _scratch = new();
    private readonly List<TestNode> _nodes = [];
    private readonly List<string> _earlierLogs = [];
    private readonly ClusterClient _client;
    private readonly string _store;
    private RunningProcess? _follower;
    private long? _budget;

    public Fleet(int coordinators, string? store = null)
    {
        _store = store ?? _scratch.PathOf("cluster.db");
        Coordinators = [.. Enumerable.Range(0, coordinators).Select(_ => NewNode())];
        _nodes.AddRange(Coordinators);
        _client = new ClusterClient(
            new ClientSettings(Urls, null) { Patience = TimeSpan.FromSeconds(2), Silence = TimeSpan.FromSeconds(5) });
    }

    public IReadOnlyList<TestNode> Coordinators { get; }

    /// <summary>Each node's --threads.</summary>
    public int Threads { get; init; } = 1;

    public bool AllowsCode { get; init; }

    public string Urls => string.Join(',', Coordinators.Select(node => node.Url));

    /// <summary>What every node has said, in all its lives.</summary>
    public string Logs => string.Join('\n', [.. _earlierLogs, .. _nodes.Select(LogOf)]);

    /// <summary>Starts the coordinators and some workers, all at once, and returns the workers.</summary>
    public async Task<TestNode[]> StartAsync(int workers = 0)
    {
        TestNode[] added = [.. Enumerable.Range(0, workers).Select(_ => NewWorker())];
        await LaunchAsync([.. _nodes]);
        return added;
    }

    public TestNode NewWorker()
    {
        _nodes.Add(NewNode());
        return _nodes[^1];
    }

    public Task LaunchAsync(params TestNode[] nodes)
    {
        string[] options = ["--threads", $"{Threads}", "--join", string.Join(',', Coordinators.Select(node => node.Address))];
        options = AllowsCode ? [.. options, "--allow-code"] : options;
        foreach (var node in nodes)
        {
            node.Launch(Coordinators.Contains(node) ? [.. options, "--store", _store] : options);
        }

        return UntilAsync(
            "the nodes are up", status => nodes.All(node => status.Nodes.Any(n => n.Address == node.Address && n.State == "up")));
    }

    /// <summary>Starts nodes again whose processes have ended.</summary>
    public Task RelaunchAsync(params TestNode[] nodes)
    {
        _earlierLogs.AddRange(nodes.Select(LogOf));
        return LaunchAsync(nodes);
    }

    /// <summary>Starts <c>ema run</c>, and waits until the search is under way.</summary>
    public Task<RunStatus> FollowAsync(Search search) => FollowAsync(search.Line, search.Evaluations);

    public async Task<RunStatus> FollowAsync(string[] line, long budget)
    {
        _budget = budget;
        _follower = Ema.Start([.. line, "--cluster", Urls]);
        return (await UntilAsync("the run starts", status => status.Runs is [{ Evaluations: > 0, Islands.Count: > 0 }])).Runs[0];
    }

    public async Task<RunStatus> RunAsync() =>
        (await UntilAsync("the run shows", status => status.Runs is [{ Attempts.Count: > 0 }])).Runs[0];

    /// <summary>Waits until the store has a checkpoint beyond an evaluation, and returns how far that one is.</summary>
    public async Task<long> CheckpointAsync(long beyond = 0)
    {
        var id = (await RunAsync()).Id;
        var stored = await UntilAsync("a checkpoint", () => _client.ShowAsync(id, default), run => run.Result.Evaluations > beyond);
        return stored.State == RunState.Finished ? throw new FinishedTooSoonException() : stored.Result.Evaluations;
    }

    public async Task<TestNode> SingletonAsync()
    {
        var address = (await UntilAsync("a coordinator", _ => true)).Nodes.Single(node => node.IsCoordinator).Address;
        return Coordinators.Single(node => node.Address == address);
    }

    /// <summary>Causes a fault, and waits until a later attempt searches on from a checkpoint, on just these nodes.</summary>
    public async Task<RunStatus> StrikeAsync(Func<Task> fault, params TestNode[] searching)
    {
        var before = (await RunAsync()).Attempts[^1].Attempt;
        await fault();
        var status = await UntilAsync(
            $"an attempt after number {before} searches on {string.Join(", ", searching.Select(node => node.Address))}",
            status => status.Runs is [{ Attempts: [.., var latest] } run] && latest.Attempt > before
                && run.Evaluations > latest.FromEvaluations
                && run.Islands.ToHashSet().SetEquals(searching.Select(node => node.Address)));
        Assert.True(status.Runs[0].Attempts[^1].FromEvaluations > 0, $"The run started over.\n{Logs}");
        return status.Runs[0];
    }

    /// <summary>Sends SIGTERM, and asserts that the node leaves in good order.</summary>
    public async Task RetireAsync(TestNode node)
    {
        var ended = (await node.TerminateAsync()).Says(0, "Handing over.");
        Assert.False(ended.Errors.Contains("without waiting", StringComparison.Ordinal), Logs);
    }

    public async Task<Outcome> OutcomeAsync()
    {
        var outcome = await _follower!.EndAsync();
        Assert.True(outcome.ExitCode == 0, $"{outcome}\n{Logs}");
        return outcome;
    }

    public Task<ClusterStatus> UntilAsync(string what, Func<ClusterStatus, bool> condition) =>
        UntilAsync(what, () => _client.StatusAsync(default), status =>
            // A run that has spent its budget lingers while its result waits for the store.
            status.Runs.Any(run => run.Evaluations == _budget) ? throw new FinishedTooSoonException() : condition(status));

    public async ValueTask DisposeAsync()
    {
        await _client.DisposeAsync();
        _follower?.Dispose();
        _nodes.ForEach(node => node.Dispose());
        _scratch.Dispose();
    }

    // Threads that spin while they wait for a message would take the cores from the other nodes.
    private static TestNode NewNode() => new() { Launcher = Ema.With("DOTNET_ThreadPool_UnfairSemaphoreSpinLimit", "0") };

    private static string LogOf(TestNode node) => $"--- {node.Address}\n{node.Process.Errors}";

    private async Task<T> UntilAsync<T>(string what, Func<Task<T>> ask, Func<T, bool> condition)
    {
        for (var clock = Stopwatch.StartNew(); clock.Elapsed < Patience; await Task.Delay(100))
        {
            if (_follower is { Output.Length: > 0 })
            {
                await OutcomeAsync();
                throw new FinishedTooSoonException();
            }

            try
            {
                if (await ask() is var answer && condition(answer))
                {
                    return answer;
                }
            }
            catch (StoreException error) when (error.Fault == StoreFault.Unavailable)
            {
                continue;
            }
        }

        throw new TimeoutException($"Waited in vain: {what}.\n{_follower?.Errors}\n{Logs}");
    }
}
