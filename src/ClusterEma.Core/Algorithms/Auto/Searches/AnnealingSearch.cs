using ClusterEma.Algorithms.Annealing;

namespace ClusterEma.Algorithms.Auto.Searches;

/// <summary>The search for orderings, whole numbers and choices. All islands run it together, and take from each other's elites.</summary>
internal static class AnnealingSearch
{
    // With fewer discrete variables among continuous ones, repeated descents try all that matter.
    private const int FewestBesideContinuous = 4;

    public static SearchInfo Info { get; } = new(
        new SearchName(15, "annealing", "annealing"),
        SearchInfo.SwitchFor("annealing", "Use annealing, for orderings, whole numbers and choices."),
        (setup, _) => new Annealer(setup))
    {
        Suits = problem => problem.HasOrderings || !problem.HasContinuous || problem.Discrete >= FewestBesideContinuous,
        Recombining = problem => !Leads(problem) ? Shares.Annealing : problem.HasContinuous ? Shares.LeadingAnnealing : 1,
    };

    /// <summary>Whether the problem is one of combinations, in which searches that follow distances find little.</summary>
    public static bool Leads(ProblemTraits problem) => Info.IsAllowedOn(problem) && problem.IsOn("recombine") && problem switch
    {
        { HasOrderings: true } => true,
        { HasContinuous: false } => problem.HasFewValues || problem.HasChoices || problem.HasEqualities,
        _ => 3 * problem.Discrete >= problem.Dimension && (problem.HasChoices || problem is { HasFewValues: true, IsConstrained: true }),
    };
}
