using ClusterEma.Algorithms.Adaptive;
using ClusterEma.Algorithms.Descent;
using ClusterEma.Algorithms.Evolution;
using ClusterEma.Kernels;
using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Auto;

/// <summary>One start of one tactic, with the most evaluations that it may have.</summary>
internal sealed record Campaign(Tactic Tactic, long Budget, ulong Seed)
{
    // The first step size of CMA-ES, as a part of the box.
    private const double WideStep = 0.3;
    private const double NarrowStep = 0.2;
    private const double PolishingStep = 0.01;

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
        var findings = Findings.Persist(archive, saved?.Findings);
        return new(tactic, budget, seed) { Start = start, Part = part, Parts = parts, Findings = findings };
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
        var usual = Rows.Affordable(setup.Box, (CmaStart.DefaultSamples(n) + 3) & -Lanes.Width);
        var isDiagonal = n > CmaStart.LargestFull || Budget < 2 * n * n;
        var generations = Math.Min(20 + (7.5 * n), 45 * Math.Sqrt(n));
        return Tactic == Tactic.WideCmaes
            ? new(setup.Settings.PopulationOr(Rows.Affordable(setup.Box, Budget / generations, usual)), usual, WideStep, isDiagonal)
            : new(usual, usual, Start is null ? NarrowStep : PolishingStep, isDiagonal);
    }
}
