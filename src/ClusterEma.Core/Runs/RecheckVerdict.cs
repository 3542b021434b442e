using ClusterEma.Input;

namespace ClusterEma.Runs;

/// <summary>What the user must know of a run's <see cref="Confirmation"/>.</summary>
internal static class RecheckVerdict
{
    public const string Skipped =
        "The run ended before its best point could be evaluated again, so its value is not confirmed.";

    /// <summary>Solvers that add up in parallel differ by so much from call to call.</summary>
    public const double Precision = 1e-8;

    private const string Failed = "The best point failed when it was evaluated again, so its value is not confirmed.";

    /// <summary>Nulls stand for what is well.</summary>
    public static string?[] Of(Problem problem, RunPlan plan, Confirmation confirmation, bool isNoisy)
    {
        if (confirmation.Mean(problem) is not { } mean)
        {
            return [Failed];
        }

        if (!isNoisy)
        {
            return [Difference(problem, confirmation.Point.Outputs, mean, plan.Known.Count > 0)];
        }

        var fitness = problem.Judge(mean);
        return
        [
            confirmation.Worked(problem).Length > 1 ? null
                : "Only one fresh evaluation of the best point gave a value, so that value has all its noise and no standard error.",
            confirmation.After == StopReason.Target && plan.Target is { } target
                && !(fitness.IsFeasible && fitness.Cost <= problem.Signed(target))
                ? $"The target of {Quantities.Text(target)} is not reached. A lucky value reached it and ended the search, but the mean of "
                    + $"fresh evaluations {(fitness.IsFeasible ? $"is {Quantities.Text(mean[0])}" : "breaks a constraint")}."
                : null,
        ];
    }

    /// <summary>For noise that the search has found and the user has not stated.</summary>
    public static string Noticed(Problem problem) =>
        "The search found noise in the objective's values. Either"
        + Causes(problem)
        + $" If the noise is expected, say so with {(problem.IsStatedInCode ? "AsNoisy()" : "'noisy = true' in the problem file")}.";

    /// <summary>Whether the run that gave this result knew of noise.</summary>
    public static bool WasNoisy(Problem problem, RunResult result) =>
        problem.IsNoisy || result.Best?.StandardError is not null || result.Warnings.Contains(Noticed(problem));

    private static string Causes(Problem problem) => problem.RunsCode
        ? " the program is noisy, or its copies share files: give each its own folder with 'files', or use --threads 1."
        : " the objective is noisy, or calls that run side by side disturb each other.";

    // Null where the two agree.
    private static string? Difference(Problem problem, double[] first, double[] again, bool hasKnownPoints)
    {
        var changesFeasibility = problem.Judge(first).IsFeasible != problem.Judge(again).IsFeasible;
        var objectives = problem.Layout.Objectives;
        for (var i = 0; i < problem.Layout.FirstSize; i++)
        {
            // A constraint's number is near 0 where it binds, so it is no scale for its own difference.
            var scale = Math.Max(Math.Max(Math.Abs(first[i]), Math.Abs(again[i])), i < objectives ? 0 : 1);
            if (Math.Abs(first[i] - again[i]) > Precision * scale || (changesFeasibility && i >= objectives && first[i] != again[i]))
            {
                var what = i >= objectives ? $"the constraint '{problem.Constraints[i - objectives].Name}'"
                    : problem.IsTradeOff ? $"'{problem.Goals[i].Name}'"
                    : "the value";
                var (now, before) = (Quantities.Text(again[i]), Quantities.Text(first[i]));
                return $"The best point was evaluated again, alone, and {what} was {now}, not {before}. "
                    + (problem.IsTradeOff ? "The front shows single evaluations, which may be lucky ones. "
                        : "The result shows the new evaluation, and the search may have been misled. ")
                    + (hasKnownPoints ? "The known values may be out of date. Otherwise either" : "Either")
                    + Causes(problem);
            }
        }

        return null;
    }
}
