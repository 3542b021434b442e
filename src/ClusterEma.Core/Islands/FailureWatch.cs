namespace ClusterEma.Islands;

/// <summary>Stops a run early whose program has never worked.</summary>
internal static class FailureWatch
{
    /// <summary>A program that crashes on half of its box does so this often in a row once in a million islands.</summary>
    public const int Crashes = 20;

    /// <summary>One that has a value in a thirtieth of its box goes without this often once in 26,000.</summary>
    public const int Refusals = 300;

    /// <param name="problem">Its <see cref="Problem.GiveUpAfter"/> replaces both limits.</param>
    /// <param name="evaluations">The island's evaluations so far, all of which have failed.</param>
    /// <param name="hasAnswered">Whether the program has ever answered properly, if only that a point has no value.</param>
    /// <param name="cause">Why the last one failed.</param>
    /// <param name="details">What helps to mend the program.</param>
    public static void Check(Problem problem, long evaluations, bool hasAnswered, string cause, string? details)
    {
        if (evaluations == (problem.GiveUpAfter ?? (hasAnswered ? Refusals : Crashes)))
        {
            throw new InputException(
                $"The first {evaluations} evaluations all failed. {cause}{(string.IsNullOrEmpty(details) ? "" : $"\n{details}")}\n"
                + "If it works in only a small part of the bounds, give a point that works with --start, or raise give_up_after.");
        }
    }
}
