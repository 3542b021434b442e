using ClusterEma.State;

namespace ClusterEma.Fronts;

/// <summary>The costs of a run's front after so many evaluations. The arrays are never changed.</summary>
internal sealed record FrontAt(long Evaluations, double[][] Costs)
{
    public static FrontAt Persist(Archive archive, FrontAt? saved)
    {
        var (evaluations, costs) = (saved?.Evaluations ?? 0, (saved?.Costs ?? []).ToList());
        archive.Value(ref evaluations);
        archive.Arrays(costs);
        return saved ?? new(evaluations, [.. costs]);
    }
}
