using static ClusterEma.Input.TextLimits;

namespace ClusterEma.Runs;

/// <summary>Refuses a new run whose names are too long. Results, lists and messages would repeat them.</summary>
internal static class NameLengths
{
    public static void Check(Problem problem, RunOptions options)
    {
        if (options.IsRestored)
        {
            return;
        }

        Checked(problem.Name, LongestName, "The problem's name");
        Checked(options.Algorithm ?? "", LongestSetting, "The list of algorithms", "algorithm");
        foreach (var variable in problem.Variables)
        {
            Checked(variable.Name, LongestName, "A variable's name");
            if (variable.Labels?.FirstOrDefault(label => label?.Length > LongestName) is { } tooLong)
            {
                Checked(tooLong, LongestName, $"A choice of variable '{variable.Name}'");
            }
        }

        foreach (var output in problem.NamedOutputs)
        {
            Checked(output, LongestName, "An output's name");
        }

        // A file's constraints are named after their formulas, which have limits of their own.
        foreach (var constraint in problem.IsStatedInCode ? problem.Constraints : [])
        {
            Checked(constraint.Name, LongestName, "A constraint's name");
        }
    }
}
