using ClusterEma.Benchmarks.Peers;
using ClusterEma.Fronts;
using ClusterEma.Model;
using ClusterEma.Problems.Catalogue.TradeOffs;
using ClusterEma.Problems.Sources;
using ClusterEma.Studies.Statistics;
using ClusterEma.Tests;

namespace ClusterEma.Benchmarks.Quality.TradeOffs;

/// <summary>A problem with several objectives, and the least and the greatest value of each on its true front, if known.</summary>
internal sealed record FrontCase(string Name, Problem Problem, double[] Ideal, double[] Nadir)
{
    /// <summary>
    /// ZDT, and DTLZ and WFG with 2, 3 and 5 objectives. A disguised one is shifted, and its objectives scaled by 1 to 1e6.
    /// </summary>
    public static IEnumerable<FrontCase> Suites(bool disguised) =>
        from entry in Zdt.Entries.Concat(new[] { 2, 3, 5 }.SelectMany(count => Dtlz.With(count).Concat(Wfg.With(count))))
        where !entry.IsBinary
        let plain = Of(entry.Name, entry.Create(null, disguised ? 1 : null))
        select disguised ? plain.Scaled() : plain;

    /// <summary>The ten unconstrained problems of CEC 2009 as pagmo has them. Their best variables change along the front.</summary>
    public static IEnumerable<FrontCase> Cec2009() =>
        Enumerable.Range(1, 10).Select(number => Of($"uf{number}", PagmoFronts.Create("uf", number, 30, number < 8 ? 2 : 3)));

    /// <summary>Designs from the engineering literature, whose true fronts are not known.</summary>
    public static IEnumerable<FrontCase> Designs() =>
        Directory.GetFiles(Path.Combine(AppContext.BaseDirectory, "Quality", "TradeOffs", "Designs")).Order()
            .Select(path => ProblemSource.Resolve(path, null, null).Load().Problem)
            .Select(problem => new FrontCase(problem.Name, problem, [], []));

    /// <summary>Each solver's median hypervolume. Without a true front, the box is that of the front that all the runs make.</summary>
    public double[] Medians(string[] solvers, long budget, int seeds)
    {
        var fronts = Array.ConvertAll(solvers, solver => Enumerable.Range(1, seeds).Select(seed => Run(solver, budget, seed)).ToList());
        var boxed = Ideal is [] ? Around([.. fronts.SelectMany(runs => runs).SelectMany(front => front)]) : this;
        return Array.ConvertAll(fronts, runs => Sample.Median(runs.Select(boxed.HypervolumeOf)));
    }

    private static FrontCase Of(string name, Problem problem)
    {
        var count = problem.Goals.Count;
        var extents = Enumerable.Range(1, count).Select(j => name.Split('-')[0] switch
        {
            "zdt3" => j == 1 ? (0, 0.8518) : (-0.7734, 1),
            "zdt6" => j == 1 ? (0.2808, 1) : (0, 0.9212),
            "dtlz1" => (0, 0.5),
            "dtlz5" or "dtlz6" => (0, Math.Pow(0.5, (count - Math.Max(2, j)) / 2.0)),
            "dtlz7" => j < count ? (0, 0.8594) : ((2 * count) - (1.693 * (count - 1)), 2 * count),
            ['w', ..] => (0, 2.0 * j),
            _ => (Least: 0.0, Greatest: 1.0),
        }).ToList();
        return new(name, problem, [.. extents.Select(extent => extent.Item1)], [.. extents.Select(extent => extent.Item2)]);
    }

    private double[][] Run(string solver, long budget, int seed) => solver.StartsWith("pagmo ", StringComparison.Ordinal)
        ? PagmoFronts.Solve(solver["pagmo ".Length..], Problem, budget, seed)
        : [
            .. new PlainLoop(Problem, new() { Algorithm = solver, Evaluations = budget, Seed = seed, FrontSize = PagmoFronts.Population })
                .Result().Front.Select(point => point.Values.ToArray()),
        ];

    // The share of the box from the ideal to a tenth beyond the nadir, by pagmo's own measure.
    private double HypervolumeOf(double[][] front) => PagmoFronts.Hypervolume(
    [
        .. front.Select(values => values.Select((value, j) => (value - Ideal[j]) / (Nadir[j] - Ideal[j]) / Scale.Reference).ToArray())
            .Where(point => point.Max() < 1),
    ]);

    private FrontCase Around(double[][] points)
    {
        var front = new Front(Problem.Signs, points.Length);
        Array.ForEach(points, values => front.Offer([], values, null));
        double[][] columns = [.. Problem.Signs.Select((_, j) => Array.ConvertAll(front.Costs(), costs => costs[j]))];
        return this with { Ideal = Array.ConvertAll(columns, Enumerable.Min), Nadir = Array.ConvertAll(columns, Enumerable.Max) };
    }

    private FrontCase Scaled()
    {
        double[] factors = [.. Ideal.Select((_, j) => Math.Pow(1e6, j / (Ideal.Length - 1.0)))];
        double[] Times(double[] values) => [.. values.Zip(factors, (value, factor) => value * factor)];
        return new(Name, Problem.Through(inner => new Scaling(inner, factors)), Times(Ideal), Times(Nadir));
    }

    private sealed class Scaling(Evaluator inner, double[] factors) : Evaluator
    {
        public override void Evaluate(in Points points, in Outputs outputs)
        {
            inner.Evaluate(points, outputs);
            for (var i = 0; i < points.Count * factors.Length; i++)
            {
                outputs.Rows(0, points.Count)[i] *= factors[i % factors.Length];
            }
        }
    }
}
