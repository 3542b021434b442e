namespace ClusterEma.Algorithms.Auto;

/// <summary>The registry's line for <c>auto</c>. Its parameters exist to measure what each part contributes.</summary>
internal static class AutoAlgorithm
{
    public static AlgorithmInfo Info { get; } = new(
        "auto",
        "Unlike islands around ema-adaptive, with the budget moved to those that pay.",
        "this project",
        [
            Parameter.DerivedPopulation,
            Switch("survey", "Probe for sums over lots of variables and for linear equalities."),
            Switch("balanced", "Use the balanced state of ema-adaptive."),
            Switch("oscillating", "Use the oscillating state of ema-adaptive."),
            Switch("lshade", "Use lshade."),
            Switch("cmaes", "Use cmaes."),
            Switch("sqp", "Use descents along measured slopes."),
            Switch("shift", "Move the budget towards what has paid."),
            Switch("polish", "Refine the best point at the end."),
            new("isolation", 0.9, 0, 1, "The part of its budget that a campaign spends before it takes in migrants."),
        ],
        setup => new Agent(setup))
    {
        RowsPerMember = 4,
    };

    private static Parameter Switch(string name, string description) => new(name, 1, 0, 1, description, IsWhole: true);
}
