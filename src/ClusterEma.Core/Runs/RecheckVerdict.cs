using ClusterEma.Input;

namespace ClusterEma.Runs;

/// <summary>Compares the best point's first evaluation with the one that was made alone at the end.</summary>
internal static class RecheckVerdict
{
    public const string Skipped =
        "The run ended before its best point could be evaluated again, so its value is not confirmed.";

    public const string Failed = "The best point failed when it was evaluated again, so its value is not confirmed.";

    // Solvers that add up in parallel differ in their last digits from call to call.
    private const double Precision = 1e-8;

    /// <summary>Null where the two agree.</summary>
    public static string? Of(Problem problem, double[] first, double[] again, bool hasKnownPoints)
    {
        var changesFeasibility = problem.Judge(first).IsFeasible != problem.Judge(again).IsFeasible;
        for (var i = 0; i < problem.Layout.FirstSize; i++)
        {
            // A constraint's number is near 0 where it binds, so it is no scale for its own difference.
            var scale = Math.Max(Math.Max(Math.Abs(first[i]), Math.Abs(again[i])), i == 0 ? 0 : 1);
            if (Math.Abs(first[i] - again[i]) > Precision * scale || (changesFeasibility && i > 0 && first[i] != again[i]))
            {
                var what = i == 0 ? "the value" : $"the constraint '{problem.Constraints[i - problem.Layout.FirstConstraint].Name}'";
                var (now, before) = (Quantities.Text(again[i]), Quantities.Text(first[i]));
                return $"The best point was evaluated again, alone, and {what} was {now}, not {before}. The result shows the new "
                    + "evaluation, and the search may have been misled. "
                    + (hasKnownPoints ? "The known values may be out of date. Otherwise either" : "Either")
                    + (problem.RunsCode
                        ? " the program is noisy, or its copies share files: give each its own folder with 'files', or use --threads 1."
                        : " the objective is noisy, or calls that run side by side disturb each other.");
            }
        }

        return null;
    }
}
