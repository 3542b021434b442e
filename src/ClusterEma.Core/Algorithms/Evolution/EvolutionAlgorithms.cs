namespace ClusterEma.Algorithms.Evolution;

/// <summary>The registry's entries for <c>lshade</c> and <c>cmaes</c>, which start again whenever they have converged.</summary>
internal static class EvolutionAlgorithms
{
    public static AlgorithmInfo Lshade { get; } = new(
        "lshade",
        "Differential evolution with success history and a shrinking population, in the form of jSO.",
        "Brest, Maučec and Bošković 2017",
        [Parameter.DerivedPopulation],
        island => new Restarting(island, (setup, _) => new Jso(setup, Jso.SizeFor(setup))))
    {
        RowsPerMember = 3,
    };

    public static AlgorithmInfo Cmaes { get; } = new(
        "cmaes",
        "Active CMA-ES, restarted with twice the population.",
        "Hansen 2016; Auger and Hansen 2005; Ros and Hansen 2008",
        [
            Parameter.DerivedPopulation,
            new("step", 0.25, 1e-9, 1, "The first step size, as a part of each variable's range."),
            new("diagonal-above", CmaStart.LargestFull, 0, 5000,
                "With more variables than this it learns only their scales, at linear cost.", IsWhole: true),
        ],
        island => new Restarting(island, (setup, restarts) => StartCmaes(
            setup,
            setup.Settings.PopulationOr(CmaStart.DefaultSamples(setup.Box.Dimension)),
            restarts,
            setup.Settings["step"],
            (int)setup.Settings["diagonal-above"])))
    {
        RowsPerMember = 4,
    };

    /// <summary>One start of CMA-ES, whose first population has doubled with each restart.</summary>
    public static Cmaes StartCmaes(AlgorithmSetup setup, int first, int restarts, double step, int diagonalAbove = CmaStart.LargestFull)
    {
        var samples = Math.Max(first, Rows.Affordable(setup.Box, first * Math.Pow(2, restarts), least: 4));
        return new Cmaes(setup, new CmaStart(samples, samples, step, setup.Box.Dimension > diagonalAbove));
    }
}
