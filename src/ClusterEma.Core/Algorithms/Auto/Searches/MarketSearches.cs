using ClusterEma.Algorithms.Adaptive;

namespace ClusterEma.Algorithms.Auto.Searches;

/// <summary>The two states of <c>ema-adaptive</c>, each as a search of its own.</summary>
internal static class MarketSearches
{
    /// <summary>A population that starts at random, and needs an ample budget.</summary>
    public static SearchInfo Balanced { get; } = new(
        new SearchName(2, "balanced", "ema-adaptive"),
        SearchInfo.SwitchFor("balanced", "Use the balanced state of ema-adaptive."),
        (setup, _) => new BalancedMarket(setup, BalancedMarket.SizeFor(setup)))
    {
        Share = problem => !problem.IsAmple ? default : problem.IsConstrained ? new(2, Place: 3) : new(problem.IsSmall ? 3 : 5, Place: 1),
    };

    /// <summary>Changes a few variables of one point at a time, which suits a sum over blocks.</summary>
    public static SearchInfo Oscillating { get; } = new(
        new SearchName(3, "oscillating", "ema-adaptive"),
        SearchInfo.SwitchFor("oscillating", "Use the oscillating state of ema-adaptive."),
        (setup, task) => new OscillatingMarket(setup, task.PatchOf(setup.Box.Dimension)))
    {
        Share = problem => problem is { IsConstrained: true, Structure.Block: > 0, HasCurvedEquality: false } ? new(3, Place: 4) : default,
        Trial = (problem, room) => (long)(room * (problem.BetsOnBlocks ? Shares.Bet : problem.TrialShare)),
        IsDivisible = true,
    };
}
