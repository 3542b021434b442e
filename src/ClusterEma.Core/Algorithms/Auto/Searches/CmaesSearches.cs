using ClusterEma.Algorithms.Evolution;
using ClusterEma.Kernels;

namespace ClusterEma.Algorithms.Auto.Searches;

/// <summary>CMA-ES as a global and as a local search.</summary>
internal static class CmaesSearches
{
    // The first step size, as a part of the box.
    private const double WideStep = 0.3;
    private const double NarrowStep = 0.2;
    private const double AveragingStep = 0.05;
    private const double PolishingStep = 0.01;

    // Evaluations per variable below which it cannot adapt its steps.
    private const int LeastToAdapt = 20;

    private static readonly Parameter Switch = SearchInfo.SwitchFor("cmaes", "Use cmaes.");

    /// <summary>From a random point, with a large population that shrinks. It cannot stay on an equality constraint.</summary>
    public static SearchInfo Wide { get; } = new(new SearchName(5, "widecmaes", "cmaes"), Switch, CreateWide)
    {
        Share = problem => problem.IsConstrained
            ? problem is { IsAmple: true, HasEqualities: false } ? new(1, Place: 5) : default
            : problem.IsScarce ? default : new(4, Place: 2),
    };

    /// <summary>With the default population. It gets all of a scarce budget: two short searches find less than a long one.</summary>
    public static SearchInfo Narrow { get; } = new(new SearchName(6, "narrowcmaes", "cmaes"), Switch, CreateNarrow)
    {
        Share = problem => problem is { IsConstrained: false, IsScarce: true } ? new(1, Place: 1) : default,
        Trial = (problem, room) => (long)(room * problem.TrialShare) is var trial
            && (problem.IsLarge || (problem is { HasContinuous: true, HasEqualities: false } && trial >= LeastToAdapt * problem.Dimension))
            ? trial
            : 0,
        MostAveraged = long.MaxValue,
    };

    private static Cmaes CreateWide(AlgorithmSetup setup, SearchTask task) =>
        new(setup, new CmaStart(ManySamples(setup, task), UsualSamples(setup), WideStep, IsDiagonal(setup.Box.Dimension, task)));

    // Under noise a large population takes the place of repeats.
    private static Cmaes CreateNarrow(AlgorithmSetup setup, SearchTask task)
    {
        var samples = setup.IsNoisy ? ManySamples(setup, task) : UsualSamples(setup);
        var step = task.Start is null ? NarrowStep : setup.IsNoisy ? AveragingStep : PolishingStep;
        return new(setup, new CmaStart(samples, samples, step, IsDiagonal(setup.Box.Dimension, task)) { IsPatient = setup.IsNoisy });
    }

    // As many as leave enough generations to converge.
    private static int ManySamples(AlgorithmSetup setup, SearchTask task)
    {
        var generations = Math.Min(20 + (7.5 * setup.Box.Dimension), 45 * Math.Sqrt(setup.Box.Dimension));
        return setup.Settings.PopulationOr(Rows.Affordable(setup.Box, task.Budget / generations, UsualSamples(setup)));
    }

    // A multiple of eight keeps every thread busy when a slow objective's batch is spread over threads.
    private static int UsualSamples(AlgorithmSetup setup) =>
        Rows.Affordable(setup.Box, Math.Max(setup.WideBatch, (CmaStart.DefaultSamples(setup.Box.Dimension) + 3) & -Lanes.Width));

    private static bool IsDiagonal(int n, SearchTask task) => n > CmaStart.LargestFull || task.Budget < 2 * n * n;
}
