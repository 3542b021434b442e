using ClusterEma.Algorithms.Genetics;

namespace ClusterEma.Algorithms.Markets;

/// <summary>The markets that differ from <see cref="Ema"/> in a part or two.</summary>
internal static class Hybrids
{
    private const string Salim = "Salim et al. 2024";

    /// <summary>The group sizes are those of the paper's section V, and the risks the commonest of its Table 3.</summary>
    public static AlgorithmInfo Emga { get; } = Ema.Info with
    {
        Name = "emga",
        Summary = "EMA with a genetic generation after each round.",
        Source = "Jafari et al. 2020",
        Parameters =
        [
            .. Defaults(("balanced-group2", 0.5), ("g1-start", 0.35), ("g1-end", 0.055), ("g2-start", 0.35), ("g2-end", 0.055)),
            .. Breeding.Parameters(blend: 0),
        ],
        Create = Opening(new() { Breeding = Breeding.ByTournament }),
        RowsPerMember = 2,
    };

    public static AlgorithmInfo EmaQb { get; } = Ema.Info with
    {
        Name = "ema-qb",
        Summary = "EMA in which group 3 always follows the best shareholder.",
        Source = Salim,
        Create = Opening(new() { Leaders = Partners.QueenAndElite }),
    };

    /// <summary>Group 2 is half of those below the elite.</summary>
    public static AlgorithmInfo EmaSce { get; } = Ema.Info with
    {
        Name = "ema-sce",
        Summary = "EMA with groups 2 and 3 dealt alternately.",
        Source = Salim,
        Parameters = Defaults(("balanced-group2", 0.375), ("oscillating-group2", 0.4)),
        Create = Opening(new() { Grouping = Groupings.Alternately }),
    };

    public static AlgorithmInfo EmaSceQb { get; } = EmaSce with
    {
        Name = "ema-sce-qb",
        Summary = "EMA with the changes of both ema-sce and ema-qb.",
        Create = Opening(new() { Grouping = Groupings.Alternately, Leaders = Partners.QueenAndElite }),
    };

    private static Func<AlgorithmSetup, Algorithm> Opening(MarketParts parts) => setup => new Market(setup, parts);

    private static Parameter[] Defaults(params (string Name, double Value)[] changes)
    {
        var changed = changes.ToDictionary();
        return [.. Ema.Parameters.Select(p => p with { Default = changed.GetValueOrDefault(p.Name, p.Default) })];
    }
}
