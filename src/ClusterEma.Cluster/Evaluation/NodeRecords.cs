using Akka.Actor;
using ClusterEma.Cluster.Protocol;
using ClusterEma.Storage;

namespace ClusterEma.Cluster.Evaluation;

/// <summary>
/// What a node's process has of stored runs' evaluations: those under way, and those that the store has yet to get. It outlasts attempts
/// and the node's actor system, so that losing another node or the coordinator costs none of them.
/// </summary>
internal sealed class NodeRecords
{
    private readonly Dictionary<string, Run> _runs = [];
    private Task _ending = Task.CompletedTask;

    /// <summary>The evaluators of an attempt, whose costly evaluations go to the record.</summary>
    public EvaluatorPool Open(RecordAddress record, RecordEntry[] replay, Problem problem, int threads, IActorRef node, Post post)
    {
        lock (_runs)
        {
            var run = Follow(record, node, post);
            var evaluators = new EvaluatorPool(problem, threads) { Recorder = new Recorder(problem, replay, run.Outbox) };
            run.Evaluators.Add((record.Attempt, evaluators));
            return evaluators;
        }
    }

    /// <summary>How many evaluations of earlier attempts the store has yet to get from here.</summary>
    public int Collect(RecordAddress record, IActorRef node, Post post)
    {
        lock (_runs)
        {
            // In this order, since an evaluation reaches the outbox before its evaluator is free.
            var run = Follow(record, node, post);
            return run.Before(record.Attempt).Sum(evaluators => evaluators.InUse) + run.Outbox.Count;
        }
    }

    public void Take(EvaluationsSaved saved)
    {
        lock (_runs)
        {
            var outbox = _runs.GetValueOrDefault(saved.RecordId)?.Outbox;
            outbox?.Confirm(saved.Keys);
            if (saved.IsFull)
            {
                outbox?.Close();
            }
        }
    }

    public void End(RecordAddress record)
    {
        lock (_runs)
        {
            if (_runs.TryGetValue(record.Id, out var run) && run.Attempt <= record.Attempt)
            {
                _runs.Remove(record.Id);
                End(run);
            }
        }
    }

    /// <summary>Lets go of the attempts and runs of which nothing is left.</summary>
    public void Prune()
    {
        lock (_runs)
        {
            foreach (var (id, run) in _runs)
            {
                run.Evaluators.RemoveAll(own => own.Pool is { IsClosed: true, InUse: 0 });
                if (run.Evaluators.Count + run.Outbox.Count == 0)
                {
                    _runs.Remove(id);
                }
            }
        }
    }

    /// <summary>Breaks off all evaluations. The task completes once their evaluators are disposed.</summary>
    public Task EndAllAsync()
    {
        lock (_runs)
        {
            _runs.Values.ToList().ForEach(End);
            _runs.Clear();
            return _ending;
        }
    }

    // The outbox closes first, since what comes of a broken-off evaluation is no result. Disposing the user's code may take any time.
    private void End(Run run)
    {
        run.Outbox.Close();
        foreach (var (_, evaluators) in run.Evaluators)
        {
            _ending = Task.WhenAll(_ending.IsCompleted ? Task.CompletedTask : _ending, Task.Run(evaluators.Dispose));
        }
    }

    private Run Follow(RecordAddress record, IActorRef node, Post post)
    {
        var run = _runs[record.Id] = _runs.GetValueOrDefault(record.Id) ?? new Run();
        if (record.Attempt >= run.Attempt)
        {
            run.Attempt = record.Attempt;
            run.Before(record.Attempt).ToList().ForEach(evaluators => evaluators.Close());
            run.Outbox.SendTo(entries => post(record.Writer, new SaveEvaluations(node, entries)));
        }

        return run;
    }

    private sealed class Run
    {
        public int Attempt { get; set; }

        public RecordOutbox Outbox { get; } = new();

        public List<(int Attempt, EvaluatorPool Pool)> Evaluators { get; } = [];

        public IEnumerable<EvaluatorPool> Before(int attempt) => Evaluators.Where(own => own.Attempt < attempt).Select(own => own.Pool);
    }
}
