using System.Diagnostics;
using ClusterEma.Cluster.Hosting;
using ClusterEma.Cluster.Service;
using ClusterEma.Problems.Sources;

namespace ClusterEma.Benchmarks.Comparison;

/// <summary>Whole runs as <c>ema run</c> makes them, through the actors and a SQLite store, without the start of a process.</summary>
internal sealed class StoredRuns : IAsyncDisposable
{
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("ema-benchmark-");
    private readonly LocalService _service;

    public StoredRuns(int threads) => _service = LocalService.Open(Path.Combine(_folder.FullName, "runs.db"), threads);

    /// <summary>The result, and the wall time from the submission until it is stored.</summary>
    public async Task<(RunResult Result, double Seconds)> RunAsync(ProblemSource source, RunOptions options)
    {
        var submission = new Submission(RunIds.New(), source, options) { Loaded = source.Load() };
        var clock = Stopwatch.StartNew();
        await _service.SubmitAsync(submission, default);
        await _service.WatchAsync(submission.Id, default).LastAsync();
        var seconds = clock.Elapsed.TotalSeconds;
        return ((await _service.ShowAsync(submission.Id, default)).Result, seconds);
    }

    public async ValueTask DisposeAsync()
    {
        await _service.DisposeAsync();
        _folder.Delete(recursive: true);
    }
}
