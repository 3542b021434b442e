namespace ClusterEma.Cli.Output;

/// <summary>What <c>ema init</c> writes. A comment without a space after its # is a line that works once the # is gone.</summary>
internal static class StarterFiles
{
    private const string Goal = """
        # The can with the least metal that holds 330 ml. Solve it with `ema run`, or try one point with `ema eval`.
        # To use a line that starts with # and no space, remove the #.

        # What to minimize, or to maximize: a formula with + - * / ^ and functions such as sqrt, exp, abs, min, max and sum.
        # An array, as in ["area", "height"], asks for the trade-off between several objectives.
        minimize = "area"

        # Constraints, with <=, >= or ==. Leave this out if there are none.
        subject_to = [
          "volume >= 330",
          "height <= 4 * radius",
        ]

        # What the search may change. Every variable needs bounds, choices, or a start such as { start = 0.5 }.
        [variables]
        radius = { min = 1, max = 10 }    # cm
        height = { min = 1, max = 30 }    # cm
        #ribs = { min = 0, max = 8, integer = true }
        #wall = { min = 0.1, max = 0.5, step = 0.05 }
        #leak = { min = 1e-6, max = 1, log = true }
        #metal = { choices = ["steel", "aluminium"] }
        #offsets = { min = -1, max = 1, count = 3 }
        """;

    private const string Formulas = """
        # Named constants and formulas.
        [let]
        area = "2 * pi * radius * (radius + height)"
        volume = "pi * radius^2 * height"
        """;

    private const string Run = """
        # The run ends at the first limit that it meets. The options of `ema run` override these.
        [run]
        evaluations = 5000
        #time = "10m"
        #target = 265    # good enough
        #seed = 1        # gives the same result every time
        """;

    private const string Model = """"
        """The model that ema calls: one JSON object a line in, one out. Replace simulate() with your own."""

        import json
        import math
        import sys


        def simulate(point):
            """Takes the variables by name, and gives every output that the problem file lists. math.nan marks a failure."""
            radius, height = point["radius"], point["height"]
            return {
                "area": 2 * math.pi * radius * (radius + height),
                "volume": math.pi * radius**2 * height,
            }


        # Standard output carries the replies alone. Log with print(..., file=sys.stderr).
        if __name__ == "__main__":
            for line in sys.stdin:
                print(json.dumps(simulate(json.loads(line))), flush=True)
        """";

    public static (string Path, string Text)[] ForFormula(string problem) => [(problem, $"{Goal}\n\n{Formulas}\n\n{Run}")];

    public static (string Path, string Text)[] ForProgram(string problem)
    {
        // The suffix keeps random.toml from giving a random.py, which would hide Python's own module.
        var model = $"{Path.ChangeExtension(problem, null)}_model.py";
        var argument = Path.GetFileName(model)
            .Replace(@"\", @"\\", StringComparison.Ordinal).Replace("\"", "\\\"", StringComparison.Ordinal);
        var command = $"""
            # The program, in any language. It starts in this file's folder, without a shell, once for each thread.
            [command]
            run = ["{(OperatingSystem.IsWindows() ? "python" : "python3")}", "./{argument}"]
            outputs = ["area", "volume"]    # the numbers in its reply, which the formulas above use
            timeout = "30s"                 # for one evaluation
            """;
        return [(problem, $"{Goal}\n\n{command}\n\n{Run}"), (model, Model)];
    }
}
