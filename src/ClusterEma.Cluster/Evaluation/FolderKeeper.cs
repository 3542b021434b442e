using Akka.Actor;
using ClusterEma.Cluster.Protocol;
using ClusterEma.Model;
using ClusterEma.Problems.Code;

namespace ClusterEma.Cluster.Evaluation;

/// <summary>Keeps the working folders of one host's best evaluation and of its first failures, and removes the others.</summary>
internal sealed class FolderKeeper(Problem problem, Attempt attempt, IActorRef node, Action<FolderKept> report)
{
    public const int MostFailures = 3;

    private readonly Lock _gate = new();
    private FolderKept? _best;
    private int _failures;

    /// <summary>Once these are closed nothing more is kept: nobody would hear of it, and a failure may be the closing's doing.</summary>
    public EvaluatorPool? Evaluators { get; set; }

    public Evaluator Around(Evaluator evaluator) => new Keeping(this, evaluator);

    private void Judge(string folder, in Points point, in Outputs outputs)
    {
        var fitness = problem.Judge(outputs.Row(0));
        var failure = fitness.IsFailed ? outputs.ErrorAt(0)?.Message ?? problem.DescribeFailure(outputs.Row(0)) : null;
        var unwanted = folder;
        lock (_gate)
        {
            var isWanted = failure is null ? point.IsRecheck || fitness.Beats(_best?.Fitness ?? Fitness.Failed) : _failures < MostFailures;
            if (isWanted && Evaluators is { IsClosed: false })
            {
                var path = WorkFolder.Keep(folder, attempt.RunId, failure is null ? "best" : "failed");
                var kept = new FolderKept(attempt, node, path, [.. point[0]], fitness, point.IsRecheck, failure);
                (unwanted, _best, _failures) = failure is null ? (_best?.Path, kept, _failures) : (null, _best, _failures + 1);
                report(kept);
            }
        }

        WorkFolder.Remove(unwanted);
    }

    private sealed class Keeping(FolderKeeper keeper, Evaluator inner) : Evaluator
    {
        public override void Evaluate(in Points points, in Outputs outputs)
        {
            for (var i = 0; i < points.Count; i++)
            {
                inner.Evaluate(points.Slice(i, 1), outputs.From(i));
                if (inner.TakeFolder() is { } folder)
                {
                    keeper.Judge(folder, points.Slice(i, 1), outputs.From(i));
                }
            }
        }

        public override void Dispose()
        {
            inner.Dispose();
            base.Dispose();
        }
    }
}
