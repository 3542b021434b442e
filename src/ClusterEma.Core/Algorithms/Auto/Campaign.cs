using ClusterEma.Algorithms.Adaptive;
using ClusterEma.Algorithms.Descent;
using ClusterEma.Algorithms.Evolution;
using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Auto;

/// <summary>What an island of <c>auto</c> can be set to do. Stored by number, so a new one goes last.</summary>
internal enum Tactic
{
    None,
    Survey,

    /// <summary>The balanced state of <c>ema-adaptive</c>, from a random population.</summary>
    Balanced,

    /// <summary>The oscillating state of <c>ema-adaptive</c>.</summary>
    Oscillating,
    Lshade,

    /// <summary>CMA-ES from a random point, with a large population that shrinks.</summary>
    WideCmaes,

    /// <summary>CMA-ES with its default population.</summary>
    NarrowCmaes,
    Descent,
    Hopping,
}

/// <summary>One start of one tactic, with the most evaluations that it may have.</summary>
internal sealed record Campaign(Tactic Tactic, long Budget, ulong Seed)
{
    public Evaluated? Start { get; init; }

    public Findings Findings { get; init; } = Findings.None;

    /// <summary>Which of how many equal parts of the variables an oscillating market trades.</summary>
    public int Part { get; init; }

    public int Parts { get; init; } = 1;

    public static string NameOf(Tactic tactic) => tactic switch
    {
        Tactic.Survey => "survey",
        Tactic.Balanced or Tactic.Oscillating => "ema-adaptive",
        Tactic.Lshade => "lshade",
        Tactic.WideCmaes or Tactic.NarrowCmaes => "cmaes",
        Tactic.Descent or Tactic.Hopping => "sqp",
        _ => "auto",
    };

    public static Campaign Persist(Archive archive, Campaign? saved)
    {
        var campaign = saved ?? new Campaign(Tactic.None, 0, 0);
        var ((tactic, budget, seed), start, part, parts) = (campaign, campaign.Start, campaign.Part, campaign.Parts);
        archive.Value(ref tactic);
        archive.Value(ref budget);
        archive.Value(ref seed);
        archive.Value(ref part);
        archive.Value(ref parts);
        archive.Optional(ref start, Evaluated.Persist);
        return new(tactic, budget, seed) { Start = start, Part = part, Parts = parts, Findings = Findings.Persist(archive, saved?.Findings) };
    }

    public Patch PatchOf(int dimension)
    {
        var lot = Math.Max(2, Findings.Lot);
        int Edge(int part) => part == Parts ? dimension : (int)((long)dimension * part / Parts) / lot * lot;
        return new Patch(Edge(Part), Edge(Part + 1) - Edge(Part), lot);
    }

    public Algorithm Create(AlgorithmSetup island)
    {
        var (box, n) = (island.Box, island.Box.Dimension);
        var planes = Findings.Planes.Length > 0 ? new Planes(box, Findings.Planes) : null;
        var setup = island with { Seed = Seed, Horizon = new Horizon(Budget), Start = Start, Planes = planes };
        return Tactic switch
        {
            Tactic.Survey => new Survey(setup),
            Tactic.Balanced => new BalancedMarket(setup, BalancedMarket.SizeFor(setup)),
            Tactic.Oscillating => new OscillatingMarket(setup, PatchOf(n)),
            Tactic.Lshade => new Jso(setup, Jso.SizeFor(setup)),
            Tactic.WideCmaes or Tactic.NarrowCmaes => new Cmaes(setup, CmaStartFor(setup)),
            Tactic.Descent when n > CmaStart.LargestFull => new LimitedBfgs(setup),
            _ => new Hopping(setup, once: Tactic == Tactic.Descent),
        };
    }

    private CmaStart CmaStartFor(AlgorithmSetup setup)
    {
        // Whole multiples of eight keep every thread busy when a costly batch is spread.
        var n = setup.Box.Dimension;
        var usual = Rows.Affordable(setup.Box, (CmaStart.DefaultSamples(n) + 3) & -8);
        var isDiagonal = n > CmaStart.LargestFull || Budget < 2 * n * n;
        var generations = Math.Min(20 + (7.5 * n), 45 * Math.Sqrt(n));
        return Tactic == Tactic.WideCmaes
            ? new(setup.Settings.PopulationOr(Rows.Affordable(setup.Box, Budget / generations, usual)), usual, 0.3, isDiagonal)
            : new(usual, usual, Start is null ? 0.2 : 0.01, isDiagonal);
    }
}
