using ClusterEma.Algorithms;
using ClusterEma.Model;
using ClusterEma.Registry;

namespace ClusterEma.Core.Tests.Algorithms;

/// <summary>Asks and tells one algorithm by hand, in [−10, 10].</summary>
internal sealed class Dialogue
{
    public Dialogue(string name, int dimension, params (string Name, double Value)[] parameters)
        : this(name, dimension, seed: 7, parameters)
    {
    }

    public Dialogue(string name, int dimension, ulong seed, params (string Name, double Value)[] parameters)
    {
        var info = AlgorithmRegistry.Find(name);
        Box = new Box([.. Enumerable.Repeat(-10.0, dimension)], [.. Enumerable.Repeat(10.0, dimension)]);
        Algorithm = info.Create(new AlgorithmSetup(Box, new Settings(info, parameters.ToDictionary()), seed, new Horizon(10_000)));
    }

    public Box Box { get; }

    public Algorithm Algorithm { get; }

    public double[][] Asked => [.. Enumerable.Range(0, Algorithm.Asked.Count).Select(i => Algorithm.Asked[i].ToArray())];

    /// <summary>Lets a search work on a problem until it has finished, or has had about so many evaluations.</summary>
    public static void Drive(Algorithm search, Problem problem, long budget)
    {
        using var evaluator = problem.CreateBoxEvaluator();
        while (budget > 0 && !search.IsFinished)
        {
            var points = search.Ask();
            var outputs = new Outputs(points.Count, problem.Layout);
            evaluator.Evaluate(points, outputs);
            budget -= points.Count;
            search.Tell([.. Enumerable.Range(0, points.Count).Select(row => problem.Judge(outputs.Row(row)))], outputs);
        }
    }

    /// <summary>One batch, in which the points cost <paramref name="firstCost"/>, then 1 more each.</summary>
    public double[][] Step(double firstCost = 0) => Step((_, i) => firstCost + i);

    public double[][] Step(Func<double[], int, double> cost)
    {
        Algorithm.Ask();
        return Tell(cost);
    }

    public double[][] Tell(Func<double[], int, double> cost)
    {
        var asked = Asked;
        var outputs = new Outputs(asked.Length, OutputLayout.ValueOnly);
        Algorithm.Tell([.. asked.Select((point, i) => new Fitness(outputs.Value(i) = cost(point, i), 0))], outputs);
        return asked;
    }

    /// <summary>Moves the bounds so far out that nothing is clamped.</summary>
    public void Widen()
    {
        Box.Lower.AsSpan(0, Box.Dimension).Fill(-1e6);
        Box.Upper.AsSpan(0, Box.Dimension).Fill(1e6);
    }

    /// <summary>How far each coordinate went, in units of its way to the target.</summary>
    public static double[] Fractions(double[] from, double[] to, double[] target) =>
        [.. from.Select((x, i) => (to[i] - x) / (target[i] - x))];

    /// <summary>Asserts that the numbers fill this interval evenly.</summary>
    public static void AssertUniform(double low, double high, double[] values)
    {
        var width = high - low;
        Assert.InRange(values.Min(), low - 1e-9, low + (0.03 * width));
        Assert.InRange(values.Max(), high - (0.03 * width), high + 1e-9);
        Assert.Equal((low + high) / 2, values.Average(), 0.05 * width);
    }
}
