using System.CommandLine;
using ClusterEma.Cli.Exits;
using ClusterEma.Cli.Output;
using ClusterEma.Cli.Parsing;
using ClusterEma.Cluster.Service;
using ClusterEma.Json;
using ClusterEma.Storage;

namespace ClusterEma.Cli.Commands;

/// <summary>What <c>run</c> and <c>resume</c> share: start a run, stay with it to its end or to Ctrl-C, and report it.</summary>
internal sealed class Follower
{
    // After Ctrl-C nobody wants to wait for a cluster to come back.
    private static readonly TimeSpan CancelLimit = TimeSpan.FromSeconds(5);

    private readonly ServiceArguments _service;

    private readonly Option<bool> _detach = new("--detach")
    {
        Description = "Return as soon as the cluster has the run.",
        Arity = ArgumentArity.Zero,
    };

    private readonly Option<string> _log = new("--log")
    {
        HelpName = "FILE.csv",
        Description = "Add a row to this file for every evaluation of a local run.",
    };

    private readonly Option<string> _report = new("--report")
    {
        HelpName = "FILE.html",
        Description = "Write a report with charts when the run ends.",
    };

    public Follower(Command command)
    {
        _service = new ServiceArguments(command);
        command.Add(_detach);
        command.Add(_log);
        command.Add(_report);
    }

    public ServiceArguments Service => _service;

    public async Task<ExitCode> FollowAsync(
        ParseResult line, string id, int? threads, Func<IRunService, CancellationToken, Task<StoredRun>> start)
    {
        var detaches = line.GetValue(_detach);
        if (detaches && !_service.NamesCluster(line))
        {
            throw _detach.Mistake("It needs --cluster: a local run ends with its process.");
        }

        var page = line.Text(_report) is not { } name ? null
            : detaches ? throw _report.Mistake("With --detach nobody waits for the end of the run. Use `ema report` later.")
            : new ReportFile(name, "report");
        using var log = line.Text(_log) is { } path ? new EvaluationLog(path) : null;
        if (log is not null && _service.NamesCluster(line))
        {
            throw _log.Mistake("It needs a local run: with --cluster or EMA_CLUSTER the evaluations are made on the nodes.");
        }

        using var interruption = new Interruption();
        await using var service = _service.OpenToRun(line, threads, log is null ? null : log.Attach);
        StoredRun? run = null;
        try
        {
            run = await start(service.Runs, service.IsCluster ? interruption.Token : CancellationToken.None);
            // A run that has a past brings the warnings of its last process, which were said then.
            StandardStreams.Warn(run.Result.Evaluations == 0 ? run.Result.Warnings : []);
            if (detaches)
            {
                RunText.Print(run, line.WantsJson());
                return ExitCode.Done;
            }

            Task<StoredRun> Watch(IProgress<RunProgress>? progress) => WatchAsync(service, id, progress, interruption.Token);
            var watched = StandardStreams.AreTerminal && !line.WantsJson();
            var code = Report(await (watched ? LiveProgress.WatchAsync(run.Result.Problem, Watch) : Watch(null)), line);
            return page is null || await TryWriteAsync(page, service, id, line) || code == ExitCode.Interrupted ? code : ExitCode.Failure;
        }
        catch (OperationCanceledException) when (run is null)
        {
            // The run may have arrived though its reply has not.
            return await CancelUnconfirmedAsync(service, id) is { } cancelled ? Report(cancelled, line) : ExitCode.Interrupted;
        }
        catch (StoreException error) when (run is not null && error.Fault == StoreFault.Unavailable)
        {
            var advice = interruption.Token.IsCancellationRequested
                ? $"{_service.Advise(line, $"cancel {id}")} stops it"
                : $"{_service.Advise(line, $"resume {id}")} follows it again";
            StandardStreams.Error($"{error.Message} The run is not lost: {advice}.");
            return interruption.Token.IsCancellationRequested ? ExitCode.Interrupted : ExitCode.Failure;
        }
    }

    private static async Task<StoredRun> WatchAsync(
        OpenService service, string id, IProgress<RunProgress>? progress, CancellationToken interruption)
    {
        try
        {
            var saidWaiting = false;
            await foreach (var update in service.Runs.WatchAsync(id, interruption))
            {
                if (update.Progress is { } latest)
                {
                    progress?.Report(latest);
                }

                if (progress is null && !saidWaiting && update.Progress?.Waiting is { } reason)
                {
                    saidWaiting = true;
                    StandardStreams.Error($"Run {id} is waiting. {reason}");
                }
            }

            return await service.Runs.ShowAsync(id, interruption);
        }
        catch (OperationCanceledException) when (interruption.IsCancellationRequested)
        {
            return await CancelAsync(service, id);
        }
    }

    private static async Task<StoredRun> CancelAsync(OpenService service, string id)
    {
        using var limit = new CancellationTokenSource(service.IsCluster ? CancelLimit : Timeout.InfiniteTimeSpan);
        try
        {
            return await service.Runs.CancelAsync(id, limit.Token);
        }
        catch (OperationCanceledException error)
        {
            throw new StoreException(StoreFault.Unavailable, "The cluster has not confirmed the cancellation.", error);
        }
    }

    private static async Task<StoredRun?> CancelUnconfirmedAsync(OpenService service, string id)
    {
        try
        {
            return await CancelAsync(service, id);
        }
        catch (StoreException error)
        {
            var doubt = error.Fault == StoreFault.NotFound ? "" : $" If `ema runs` lists {id} later, cancel it.";
            StandardStreams.Error($"Interrupted before the cluster confirmed the run.{doubt}");
            return null;
        }
    }

    private async Task<bool> TryWriteAsync(ReportFile page, OpenService service, string id, ParseResult line)
    {
        try
        {
            await page.WriteAsync(service.Runs, id);
            return true;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or StoreException or InputException)
        {
            StandardStreams.Error($"{page.Name} was not written. {error.Message}\n{_service.Advise(line, $"report {id}")} tries again.");
            return false;
        }
    }

    private ExitCode Report(StoredRun run, ParseResult line)
    {
        StandardStreams.Print(line.WantsJson(), json => ResultJson.Write(json, run.Result), text => RunText.Write(text, run));
        StandardStreams.Warn(run.Result.Warnings);
        var resume = $"{_service.Advise(line, $"resume {run.Id}")} continues it.";
        switch (run.State)
        {
            case RunState.Finished:
                return run.Result.Best is { IsFeasible: true } ? ExitCode.Done : ExitCode.Infeasible;
            case RunState.Failed:
                StandardStreams.Error($"The run failed: {run.Error}\nOnce that is mended, {resume}");
                return ExitCode.Failure;
            default:
                StandardStreams.Error($"The run is stopped; {resume}");
                return ExitCode.Interrupted;
        }
    }
}
