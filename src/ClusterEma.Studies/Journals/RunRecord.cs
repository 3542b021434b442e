using System.Text.Json;
using ClusterEma.Fronts;
using ClusterEma.Islands;
using ClusterEma.Json;
using ClusterEma.Model;
using ClusterEma.Runs;
using ClusterEma.Storage;

namespace ClusterEma.Studies.Journals;

/// <summary>What a study keeps of a run.</summary>
/// <param name="Seed">Its seed.</param>
/// <param name="Fitness">Its best evaluation.</param>
/// <param name="Evaluations">How many it made.</param>
/// <param name="Seconds">Its wall time.</param>
/// <param name="ToTarget">When it reached the target, if it did.</param>
/// <param name="Curve">Its best feasible cost so far, exact at each point of <see cref="Grid"/>.</param>
internal sealed record RunRecord(
    long Seed, Fitness Fitness, long Evaluations, double Seconds, long? ToTarget, IReadOnlyList<(long Evaluations, double Cost)> Curve)
{
    private const int CurveBits = 3;

    /// <summary>Those of a trade-off, whose scores depend on the other runs: see <see cref="Scored"/>. Otherwise null.</summary>
    public IReadOnlyList<FrontAt>? Fronts { get; init; }

    /// <summary>
    /// The runs of every algorithm on one problem, with each front's negated hypervolume as its cost. All are measured in the box of the
    /// best front that their points make together.
    /// </summary>
    public static RunRecord[][] Scored(RunRecord[][] runs)
    {
        if (runs.SelectMany(cell => cell).SelectMany(run => run.Fronts is [.., var last] ? last.Costs : []).ToList() is not [_, ..] points)
        {
            return Array.ConvertAll(runs, cell => Array.ConvertAll(cell, run => run.Fronts is null ? run : run.With(null)));
        }

        var together = new Front([.. points[0].Select(_ => 1.0)], RunOptionTable.MostOnFront);
        points.ForEach(costs => together.Offer([], costs, null));
        var scale = Scale.Of(together.Costs());
        return Array.ConvertAll(runs, cell => Array.ConvertAll(cell, run => run.With(scale)));
    }

    public static RunRecord Of(Ending ending, Problem problem, double? target)
    {
        var result = ending.Result;
        var feasible = (problem.IsTradeOff ? [] : ending.History.Improvements).Where(milestone => milestone.Fitness.IsFeasible)
            .Select(milestone => (milestone.Evaluations, milestone.Fitness.Cost)).ToList();
        var reached = target is { } value ? feasible.FindIndex(point => point.Cost <= problem.Signed(value)) : -1;
        return new RunRecord(
            result.Seed,
            result.Best is { } best ? new Fitness(problem.Signed(best.Value), best.Violation) : Fitness.Failed,
            result.Evaluations,
            result.Seconds,
            reached < 0 ? null : feasible[reached].Evaluations,
            [.. feasible.Where((point, i) => i + 1 == feasible.Count || !SameBucket(point.Evaluations, feasible[i + 1].Evaluations))])
        {
            Fronts = ending.History.Fronts,
        };
    }

    /// <summary>Eight points per doubling, and <paramref name="end"/>.</summary>
    public static IEnumerable<long> Grid(long end)
    {
        for (var point = 1L; point < end; point += 1L << Math.Max(0, (int)long.Log2(point + 1) - CurveBits))
        {
            yield return point;
        }

        yield return end;
    }

    public static RunRecord Read(JsonFields json) => new(
        json.Long("seed"),
        json.Has("cost") ? new Fitness(json.Number("cost"), json.Number("violation")) : Fitness.Failed,
        json.Long("evaluations"),
        json.Number("seconds"),
        json.LongOrNull("to_target"),
        json.Get("curve", "pairs of numbers", curve => curve.EnumerateArray().Chunk(2)
            .Select(pair => (pair[0].GetInt64(), pair[^1].GetDouble())).ToList()))
    {
        Fronts = HistoryJson.ReadFronts(json),
    };

    public double CostAt(long evaluations)
    {
        var (known, beyond) = (0, Curve.Count);
        while (known < beyond)
        {
            var middle = (known + beyond) / 2;
            (known, beyond) = Curve[middle].Evaluations <= evaluations ? (middle + 1, beyond) : (known, middle);
        }

        return known == 0 ? double.PositiveInfinity : Curve[known - 1].Cost;
    }

    public void WriteFields(Utf8JsonWriter json)
    {
        json.WriteNumber("seed", Seed);
        ResultJson.WriteNumber(json, "cost", Fitness.Cost);
        ResultJson.WriteNumber(json, "violation", Fitness.Violation);
        json.WriteNumber("evaluations", Evaluations);
        json.WriteNumber("seconds", Seconds);
        json.WriteField("to_target", ToTarget);
        json.WriteStartArray("curve");
        foreach (var (evaluations, cost) in Curve)
        {
            json.WriteNumberValue(evaluations);
            json.WriteNumberValue(cost);
        }

        json.WriteEndArray();
        HistoryJson.WriteField(json, Fronts);
    }

    private RunRecord With(Scale? scale)
    {
        var curve = Fronts!.Select(front => (front.Evaluations, Cost: 0 - scale!.HypervolumeOf(front.Costs))).ToList();
        return this with { Curve = curve, Fitness = Fitness.IsFailed ? Fitness : Fitness with { Cost = curve.LastOrDefault().Cost } };
    }

    private static bool SameBucket(long earlier, long later) => Thinning.SameBucket(earlier, later, CurveBits);
}
