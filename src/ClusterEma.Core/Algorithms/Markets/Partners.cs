using ClusterEma.Kernels;

namespace ClusterEma.Algorithms.Markets;

/// <summary>Picks the ranks of the two elites whom a shareholder learns from.</summary>
internal delegate (int First, int Second) PartnerChoice(Generator random, int elite);

internal static class Partners
{
    public static (int First, int Second) TwoElites(Generator random, int elite)
    {
        var first = random.Below(elite);
        return (first, random.BelowExcept(elite, first));
    }

    /// <summary>Salim et al. 2024, Eq. 10: the best shareholder, and any other elite.</summary>
    public static (int First, int Second) QueenAndElite(Generator random, int elite) => (0, random.BelowExcept(elite, 0));
}
