using ClusterEma.Model;
using ClusterEma.Problems.Files;

namespace ClusterEma.Problems.Tests.Files;

/// <summary>Small problem files, and their evaluation at one point.</summary>
internal static class Samples
{
    public const string Variables = """
        [variables]
        a = { min = -9, max = 9 }
        b = { min = -9, max = 9 }
        x = { min = -9, max = 9, count = 4 }
        wood = { choices = ["oak", "birch"] }
        """;

    public static double[] Point => [2, 3, 1, 2, 3, 4, 1];

    /// <summary>The formula starts at column 13 of line 1.</summary>
    public static string Minimize(string formula, string lets = "") => $"minimize = \"{formula}\"\n{Variables}\n[let]\n{lets}";

    public static Problem Load(string text) => ProblemFile.Parse(text, "p.toml").Problem;

    public static string Refusal(string text) => Assert.Throws<InputException>(() => Load(text)).Message;

    /// <summary>The value, then the constraints.</summary>
    public static double[] Row(Problem problem, params double[] point)
    {
        using var evaluator = problem.CreateEvaluator();
        var outputs = new Outputs(1, problem.Constraints.Count);
        evaluator.Evaluate(Points.Single(point), outputs);
        return outputs.Row(0).ToArray();
    }

    public static double Value(string formula, string lets = "") => Row(Load(Minimize(formula, lets)), Point)[0];
}
