namespace ClusterEma;

/// <summary>The best evaluation so far.</summary>
/// <param name="Value">The objective's value, in the user's sense.</param>
/// <param name="Violation">The sum of the amounts by which constraints are broken; 0 where it is feasible.</param>
public sealed record Score(double Value, double Violation);

/// <summary>How far one island is.</summary>
/// <param name="Algorithm">What it runs.</param>
/// <param name="Evaluations">How often it has called the objective.</param>
/// <param name="Best">Its best evaluation; null before the first that succeeded.</param>
public sealed record IslandProgress(string Algorithm, long Evaluations, Score? Best);

/// <summary>How far a run is.</summary>
/// <param name="Evaluations">How often the objective has been called.</param>
/// <param name="FailedEvaluations">How many of those calls failed.</param>
/// <param name="Seconds">The search's wall time so far.</param>
/// <param name="Fraction">The part of the budget or of the time that is spent, whichever is larger, from 0 to 1.</param>
/// <param name="Best">The best evaluation; null before the first that succeeded.</param>
/// <param name="Islands">Every island, in order.</param>
public sealed record RunProgress(
    long Evaluations, long FailedEvaluations, double Seconds, double Fraction, Score? Best, IReadOnlyList<IslandProgress> Islands);
