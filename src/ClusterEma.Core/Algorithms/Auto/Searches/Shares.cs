namespace ClusterEma.Algorithms.Auto.Searches;

/// <summary>The numbers by which <c>auto</c> divides its budget, and why.</summary>
internal static class Shares
{
    // Budgets.
    public const long AllModelled = 2000;   // Up to here no search does better than models do, so they get it all.
    public const long AllAveraged = 5000;   // Up to here a noisy objective needs every call for its means.
    public const long Tight = 10_000;       // Whoever chooses no more has calls that are worth a model's millisecond.

    // Evaluations per variable.
    public const long Modelled = 150;       // Of a larger budget: models learn a narrow valley in about so many.
    public const double Modest = 300;       // From here a large population converges.
    public const double Ample = 3000;       // From here several do.

    // Parts of the room that races have.
    public const double Bet = 0.95;         // For a sum over blocks. The search gives it back as soon as gains do not add up.
    public const double Descent = 0.7;      // A descent gives back what it does not need.
    public const double Trial = 0.15;       // Enough to show how fast a search gains.
    public const double LargeTrial = 0.03;  // The same with many variables, where local searches gain from their first steps.
    public const double Winner = 2 / 3.0;   // It leaves a third, in which another search can take over.

    // Part of the best search's gain.
    public const double KeepingUp = 0.99;   // With it a descent wins the first race of a large problem.

    // Parts of the budget.
    public const double FirstDescent = 0.3; // One that is cut short has to learn the curvature again.
    public const double Squares = 0.6;      // Residuals tell far more than their sum does.
    public const double ScarceSquares = 0.9; // So much more that little else is worth a costly call.
    public const double ConstrainedSquares = 0.15; // That search sees no constraints, and pays only where none binds.
    public const double Grouping = 0.15;    // At most. Groups that cost more to find would leave too little to use them.
    public const double Lines = 0.97;       // At most. With so few evaluations for each variable, nothing else is as quick.
    public const double Blocks = 0.9;       // The rest is for races, which move variables of different blocks together.
    public const double HeldBack = 0.1;     // From the first wave, for the two searches that do best in it.
    public const double Averaging = 0.5;    // Under noise, as the error of a mean falls only with the root of its calls.
    public const double LeastRace = 0.01;   // Less is not worth dividing.
    public const double LeastWave = 0.04;   // Less is of no use to a population.

    // Parts of the waves' budget, for recombining the first wave's elites.
    public const double Recombining = 0.55;     // Populations find the region of the best optimum, and seldom that optimum itself.
    public const double Crossing = 0.7;         // Under linear equalities it also does their work.
    public const double AfterCrossing = 0.05;   // A few descents, in case the cost is smooth.
    public const double Kinks = 0.36;           // Of what descents get of that, for one long CMA-ES from the best point.
    public const double Annealing = 0.5;        // Where whole numbers have many values, populations do as well.
    public const double LeadingAnnealing = 0.9; // The rest refines the continuous variables of its elites.
    public const double AfterAnnealing = 0.25;  // At most, for those descents.

    /// <summary>For the races before the waves. Populations find the better optima, as far as they can converge.</summary>
    public static double FirstRaces(ProblemTraits problem) =>
        AnnealingSearch.Leads(problem) ? 0 : problem.IsLarge || problem.IsSeparable ? 1
        : problem.IsScarce ? 0.4 : problem.IsAmple ? 0.04 : 0.08;

    /// <summary>For the races after the waves, which take their best point to full precision.</summary>
    public static double LastRaces(ProblemTraits problem) =>
        !problem.IsOn("polish") || (AnnealingSearch.Leads(problem) && !problem.HasContinuous) ? 0
        : problem.IsScarce ? 0.25 : problem.IsAmple ? 0.03 : 0.05;
}
