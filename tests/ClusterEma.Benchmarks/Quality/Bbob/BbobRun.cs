using ClusterEma.Model;
using ClusterEma.Problems.Catalogue;
using ClusterEma.Tests;

namespace ClusterEma.Benchmarks.Quality.Bbob;

/// <summary>One run on one instance, watched from the objective's side so that the algorithm learns of no target.</summary>
internal sealed class BbobRun
{
    private readonly List<(long Evaluations, double Error)> _improvements = [];
    private readonly long _budget;

    public BbobRun(string algorithm, CatalogueEntry function, int dimension, int instance, long budget, bool asProgram)
    {
        _budget = budget;
        var problem = function.Create(dimension, instance);
        var watched = new Problem(
            problem.Name, [.. problem.Variables], () => new Watcher(problem.CreateEvaluator(), function.BestKnown!.Value, this))
        {
            RunsCode = asProgram,
            IsCostly = asProgram,
        };
        new PlainLoop(watched, new RunOptions { Algorithm = algorithm, Evaluations = budget, Seed = instance }).Run();
    }

    public long Evaluations { get; private set; }

    public double Error { get; private set; } = double.PositiveInfinity;

    /// <summary>The evaluations of all runs, each until it reached the error or ended, per run that reached it.</summary>
    public static double ExpectedEvaluations(BbobRun[] runs, double error) =>
        runs.Sum(run => (double)(run.EvaluationsTo(error) ?? run.Evaluations)) / runs.Count(run => run.Error <= error);

    private long? EvaluationsTo(double error) => Error <= error ? _improvements.First(step => step.Error <= error).Evaluations : null;

    private void Count(double error)
    {
        if (++Evaluations <= _budget && error < Error)
        {
            _improvements.Add((Evaluations, Error = error));
        }
    }

    private sealed class Watcher(Evaluator objective, double minimum, BbobRun run) : Evaluator
    {
        public override void Evaluate(in Points points, in Outputs outputs)
        {
            objective.Evaluate(points, outputs);
            for (var i = 0; i < points.Count; i++)
            {
                run.Count(outputs.Value(i) - minimum);
            }
        }
    }
}
