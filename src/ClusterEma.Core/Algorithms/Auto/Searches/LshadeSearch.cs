using ClusterEma.Algorithms.Evolution;

namespace ClusterEma.Algorithms.Auto.Searches;

/// <summary>Differential evolution, for constraints and for problems without a continuous variable.</summary>
internal static class LshadeSearch
{
    public static SearchInfo Info { get; } = new(
        new SearchName(4, "lshade", "lshade"),
        SearchInfo.SwitchFor("lshade", "Use lshade."),
        (setup, _) => new Jso(setup, Jso.SizeFor(setup)))
    {
        Share = problem => problem.IsConstrained ? new(4, Place: 2) : !problem.HasContinuous ? new(4, Place: 4) : default,
    };
}
