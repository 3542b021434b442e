using ClusterEma.Problems.Files;
using ClusterEma.Problems.Text;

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

    public const string Csv = "name,low,high,cost\na,1,10,2\nb,2,20,\nc,3,30,5\n";

    public static double[] Point => [2, 3, 1, 2, 3, 4, 1];

    /// <summary>The formula starts at column 13 of line 1.</summary>
    public static string Minimize(string formula, string lets = "") => $"minimize = \"{formula}\"\n{Variables}\n[let]\n{lets}";

    public static Problem Load(string text) => ProblemFile.Parse(text, "p.toml").Problem;

    /// <summary>A file whose table <c>t</c> is t.csv.</summary>
    public static string TableFile(string formula, string bounds = "min = 0, max = 1", string lets = "") =>
        $"minimize = \"{formula}\"\n[data]\nt = 't.csv'\n[variables]\nx = {{ {bounds} }}\n[let]\n{lets}";

    public static Problem LoadWithTable(string text, string csv = Csv) =>
        ProblemFile.Parse(text, "p.toml", new SourceFiles([new("t.csv", csv)])).Problem;

    public static string Refusal(string text) => Assert.Throws<InputException>(() => Load(text)).Message;

    public static double Value(string formula, string lets = "") => Row(Load(Minimize(formula, lets)), Point)[0];
}
