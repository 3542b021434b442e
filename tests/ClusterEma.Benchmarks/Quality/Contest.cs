using System.Globalization;
using ClusterEma.Model;
using ClusterEma.Problems.Catalogue;
using ClusterEma.Problems.Sources;
using ClusterEma.Tests;

namespace ClusterEma.Benchmarks.Quality;

/// <summary>A problem and its best known value.</summary>
internal sealed record Contest(Problem Problem, double BestKnown)
{
    /// <summary>Reported figures use seeds from here on; <c>auto</c> was developed on lower ones.</summary>
    public const int FirstSeed = 1001;

    public static IEnumerable<int> CecNumbers => Enumerable.Range(1, 30).Where(number => number != 2);

    public static IEnumerable<Contest> Designs =>
        new[] { "three-bar-truss", "bearing", "speed-reducer", "pressure-vessel", "pressure-vessel-discrete", "dispatch-15" }
            .Select(name => Of(name));

    public static IEnumerable<Contest> Stand =>
        new[] { "hilly", "forest", "megacity" }.SelectMany(name => new[] { 10, 50, 1000 }.Select(dimension => Of(name, dimension)));

    public static IEnumerable<Contest> Constrained => In(Path.Combine(AppContext.BaseDirectory, "Constrained"));

    /// <summary>Whether nothing beats the best known value. A run that has reached it is then broken off, which only saves time.</summary>
    public bool IsProven { get; init; }

    public int Dimension => Problem.Space.Box.Dimension;

    /// <summary>A folder's problem files, whose second line states the best known value.</summary>
    public static IEnumerable<Contest> In(string folder) => Directory.GetFiles(folder).Order().Select(path => new Contest(
        ProblemSource.Resolve(path, null, null).Load().Problem,
        double.Parse(File.ReadLines(path).ElementAt(1).Split(": ")[1], CultureInfo.InvariantCulture)));

    public static Contest Of(string name, int? dimension = null, long? shift = null) =>
        new(ProblemCatalogue.Find(name).Create(dimension, shift), ProblemCatalogue.Find(name).BestKnown!.Value);

    public static IEnumerable<Contest> Cec(int dimension, long? shift = null) =>
        CecNumbers.Select(k => Of($"cec2017-f{k}", dimension, shift));

    /// <summary>Each contestant's mean rank over the rows of errors. Errors count from 1e-8, and within 1 % they tie.</summary>
    public static double[] MeanRanks(IReadOnlyList<double[]> rows)
    {
        static double Above(double own, double other) => Math.Abs(own - other) <= 0.01 * Math.Max(own, other) ? 0.5 : own > other ? 1 : 0;
        static double Rank(double own, double[] row) => 0.5 + row.Sum(other => Above(Math.Max(own, 1e-8), Math.Max(other, 1e-8)));
        return [.. rows[0].Select((_, i) => rows.Average(row => Rank(row[i], row)))];
    }

    /// <summary>The same function of continuous variables, which it takes in a random order.</summary>
    public Contest Shuffled()
    {
        int[] order = [.. Enumerable.Range(0, Dimension)];
        new Random(FirstSeed).Shuffle(order);
        var box = Problem.Space.Box;
        var x = Variable.Vector("x", [.. order.Select(i => box.Lower[i])], [.. order.Select(i => box.Upper[i])]);
        return new(new(Problem.Name, [x], () => new Reordering(Problem.CreateEvaluator(), order)) { Sense = Problem.Sense }, BestKnown);
    }

    /// <summary>How far each run ends from the best known value; infinite where it found nothing feasible.</summary>
    public double[] Errors(long evaluations, int runs, RunOptions? options = null) =>
    [
        .. Enumerable.Range(FirstSeed, runs).AsParallel()
            .Select(seed => new PlainLoop(Problem, (options ?? new()) with { Evaluations = evaluations, Seed = seed })
            {
                AfterEpoch = (run, _) =>
                    !IsProven || new Fitness(Problem.Signed(BestKnown), 0).Beats(run.Tally.Best?.Fitness ?? Fitness.Failed),
            }.Result().Best)
            .Select(best => best is { IsFeasible: true } ? Problem.Signed(best.Value - BestKnown) : double.PositiveInfinity),
    ];

    private sealed class Reordering(Evaluator inner, int[] order) : Evaluator
    {
        private readonly double[] _point = new double[order.Length];

        public override void Evaluate(in Points points, in Outputs outputs)
        {
            for (var row = 0; row < points.Count; row++)
            {
                for (var i = 0; i < order.Length; i++)
                {
                    _point[order[i]] = points[row][i];
                }

                inner.Evaluate(Points.Single(_point), outputs.From(row));
            }
        }
    }
}
