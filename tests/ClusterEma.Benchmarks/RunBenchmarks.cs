using BenchmarkDotNet.Attributes;
using ClusterEma.Algorithms;
using ClusterEma.Algorithms.Markets;
using ClusterEma.Benchmarks.Scalar;
using ClusterEma.Model;

namespace ClusterEma.Benchmarks;

/// <summary>A whole run of <c>ema</c> on a shifted function, on one thread, per evaluation. Each returns its best value.</summary>
public class RunBenchmarks : ShiftedFunctionBenchmarks
{
    private const int Evaluations = 200_000;
    private const int Seed = 1;

    private static readonly RunOptions Options =
        new() { Algorithm = "ema", Islands = 1, Threads = 1, Evaluations = Evaluations, Seed = Seed };

    private Problem _problem = null!;
    private Func<double[], double> _scalar = null!;

    [Params("sphere", "rastrigin")]
    public string Function { get; set; } = "";

    [GlobalSetup]
    public void Setup() => (_problem, _scalar) = Create(Function);

    [Benchmark(Baseline = true, OperationsPerInvoke = Evaluations)]
    public double Scalar() => new ScalarMarket(_scalar, Dimension, _problem.Space.Box.Upper[0], Seed).Run(Evaluations);

    /// <summary>The algorithm and the evaluator alone.</summary>
    [Benchmark(OperationsPerInvoke = Evaluations)]
    public double AskAndTell()
    {
        var settings = new Settings(Ema.Info, Options.Parameters);
        var market = Ema.Info.Create(new AlgorithmSetup(_problem.Space.Box, settings, Seed, new Horizon(Evaluations)));
        var (outputs, fitness, best) =
            (new Outputs(settings.Population, OutputLayout.ValueOnly), new Fitness[settings.Population], Fitness.Failed);
        using var evaluator = _problem.CreateBoxEvaluator();
        for (var spent = 0; spent < Evaluations;)
        {
            var points = market.Ask();
            evaluator.Evaluate(points, outputs);
            for (var i = 0; i < points.Count; i++, spent++)
            {
                fitness[i] = _problem.Judge(outputs.Row(i));
                best = fitness[i].Beats(best) ? fitness[i] : best;
            }

            market.Tell(fitness.AsSpan(0, points.Count));
        }

        return best.Cost;
    }

    /// <summary>What a user waits for, with the actor system's start and end.</summary>
    [Benchmark(OperationsPerInvoke = Evaluations)]
    public async Task<double> Actors() => (await Optimizer.RunAsync(_problem, Options)).Best!.Value;
}
