using Akka.Actor;
using ClusterEma.Cluster.Evaluation;
using ClusterEma.Cluster.Placing;
using ClusterEma.Cluster.Protocol;
using ClusterEma.Input;
using ClusterEma.Problems.Code;
using ClusterEma.Runs;

namespace ClusterEma.Cluster.Islands;

internal sealed record CountRuns;

/// <summary>Where runs reach a node: it keeps one host for the latest attempt of each run.</summary>
internal sealed class NodeActor(
    Func<OpenRun, (Problem Problem, RunPlan Plan)?> load, EvaluationThreads evaluationThreads, NodeRecords records, Post post)
    : UntypedActor
{
    public const string Name = "node";

    private readonly Dictionary<string, (Attempt Attempt, IActorRef Host)> _runs = [];

    // The memory reserved for each host that has not stopped yet, also for those of earlier attempts.
    private readonly Dictionary<IActorRef, long> _bytes = [];
    private readonly Dictionary<string, OpenRun> _postponed = [];

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case OpenRun opening:
                Open(opening);
                break;
            case EvaluationsSaved saved:
                records.Take(saved);
                break;
            case CollectEvaluations { Record: var record }:
                post(record.Writer, new EvaluationsPending(record.Attempt, Self, records.Collect(record, Self, post)));
                break;
            case EndEvaluations end:
                records.End(end.Record);
                break;
            case RemoveFolders remove:
                WorkFolder.RemoveKept(remove.RunId, remove.Except);
                break;
            case CountRuns:
                Sender.Tell(_runs.Count);
                break;
            case Terminated { ActorRef: var host }:
                _bytes.Remove(host);
                _runs.Where(run => run.Value.Host.Equals(host)).ToList().ForEach(run => _runs.Remove(run.Key));
                OpenRun[] postponed = [.. _postponed.Values];
                _postponed.Clear();
                Array.ForEach(postponed, Open);
                break;
        }

        evaluationThreads.Runs = _runs.Count;
        records.Prune();
    }

    protected override SupervisorStrategy SupervisorStrategy() => Akka.Actor.SupervisorStrategy.StoppingStrategy;

    private void Open(OpenRun opening)
    {
        var known = _runs.TryGetValue(opening.Attempt.RunId, out var run);
        if (!known || run.Attempt.Number < opening.Attempt.Number)
        {
            run.Host?.Tell(new CloseRun(run.Attempt));

            // The coordinator has counted on memory that an ended attempt, perhaps another coordinator's, still holds.
            var held = _bytes.Values.Sum();
            if (held > 0 && opening.Bytes > MemoryQueue.Free(AvailableMemory.Total, held))
            {
                _postponed[opening.Attempt.RunId] = opening;
                return;
            }

            if (TryLoad(opening) is not var (problem, plan))
            {
                return;
            }

            var evaluators = CreateEvaluators(opening, problem);
            var props = Actors.Props(() => new IslandHost(opening, problem, plan, evaluators, evaluationThreads, post));
            var host = Context.Watch(Context.ActorOf(props));
            _runs[opening.Attempt.RunId] = run = (opening.Attempt, host);
            _bytes[host] = opening.Bytes;
        }

        if (run.Attempt == opening.Attempt)
        {
            run.Host.Tell(opening);
        }
    }

    private EvaluatorPool CreateEvaluators(OpenRun opening, Problem problem)
    {
        var keeper = problem.HasFolders && opening.KeepsFolders
            ? new FolderKeeper(problem, opening.Attempt, Self, kept => post(opening.Coordinator, kept))
            : null;
        problem = keeper is null ? problem : problem.Through(keeper.Around);
        if (problem.SharedFolder is { } folder && opening.KeepsFolders)
        {
            var watch = new SharedFileWatch(problem, folder, files => post(opening.Coordinator, new FilesShared(opening.Attempt, files)));
            problem = problem.Through(watch.Around);
        }

        var evaluators = opening.Record is { } record
            ? records.Open(record, opening.Replay, problem, evaluationThreads.Count, Self, post)
            : new EvaluatorPool(problem, evaluationThreads.Count);
        keeper?.Evaluators = evaluators;
        return evaluators;
    }

    private (Problem, RunPlan)? TryLoad(OpenRun opening)
    {
        try
        {
            return load(opening);
        }
        catch (InputException error) when (AvailableMemory.IsTemporary(error) && _bytes.Count > 0 && !opening.IsForHelp)
        {
            // The coordinator asks again.
            return null;
        }
        catch (Exception error)
        {
            post(opening.Coordinator, opening.IsForHelp
                ? new HelpRefused(opening.Attempt, Self, error.Message)
                : new SearchFailed(opening.Attempt, error.Message, error is InputException));
            return null;
        }
    }
}
