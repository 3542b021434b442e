using ClusterEma.Input;
using ClusterEma.Problems.Sources;
using ClusterEma.Runs;

namespace ClusterEma.Studies.Design;

/// <summary>An option that the command line and a study file share. One without an <paramref name="Argument"/> is a switch.</summary>
internal sealed record StudyOption(string Name, string? Argument, string Help, Func<StudyDefinition, string[], StudyDefinition> Parse)
{
    public const int MostRuns = 1_000_000;

    public static IReadOnlyList<StudyOption> All { get; } =
    [
        new("problems", "P[,Q…]", $"Problem files, names from `ema list problems`, and suites: {string.Join(", ", Suites.All.Keys)}.",
            (study, items) => study with { Problems = Array.ConvertAll(items, CheckedProblem) }) { Aliases = ["suite"] },
        new("algorithms", "A[,B…]", "The algorithms to compare. A:KEY=VALUE has its own parameter; A+B has islands of both.",
            (study, items) => study with { Algorithms = [.. items.Select(item => StudyAlgorithm.Parse(item).Name).Distinct()] })
        {
            Aliases = ["algorithm"],
        },
        new("dim", "N[,M…]", "The sizes of the scalable problems. The others keep their own.",
            (study, items) => study with { Dimensions = [.. items.Select(item => (int)Quantities.Count(item, 1, Variable.MostNumbers))] })
        {
            Aliases = ["dimensions"],
        },
        Single("runs", "N", "Runs per problem and algorithm. Default: 25.",
            (study, text) => study with { Runs = (int)Quantities.Count(text, 1, MostRuns) }),
        Single("out", "DIR", "The folder for the results. A study that was interrupted there continues.",
            (study, text) => study with { Out = text }),
        Single("evaluations-per-variable", "N", "Each run's budget, as a multiple of its problem's size.",
            (study, text) => study with
            {
                EvaluationsPerVariable = Quantities.Count(text, 1, RunOptionTable.MostEvaluations / Variable.MostNumbers),
                Options = study.Options with { Evaluations = null },
            }),
        Single("shift", "SEED", "Move the optimum of every test function to a seeded place in the box.",
            (study, text) => study with { Shift = Quantities.Count(text, 0, long.MaxValue) }),
        Single("centre-bias", null, "Run each test function as published and shifted, and warn of algorithms that need the first.",
            (study, text) => study with { CentreBias = bool.Parse(text) }),
        Single("precision", "ERROR", "How near the best known value a run counts as a success. Default: 1e-8.",
            (study, text) => study with { Precision = Checked(text, number => number >= 0, "at least 0") }),
        Single("alpha", "LEVEL", "The significance level. Default: 0.05.",
            (study, text) => study with { Alpha = Checked(text, number => number is > 0 and < 1, "between 0 and 1") }),
        Single("name", "TEXT", "The report's title.",
            (study, text) => study with { Name = TextLimits.Checked(text, TextLimits.LongestName, "The title") }),
        new("start", "FILE", "Starting points for every run, as CSV or an earlier JSON result. May be repeated.",
            (study, items) => study with { StartFiles = items }),
        .. RunOptionTable.All.Where(option => option.Name != "algorithm").Select(OfRuns),
    ];

    public IReadOnlyList<string> Aliases { get; init; } = [];

    public bool IsList => Argument?.EndsWith("…]", StringComparison.Ordinal) == true;

    /// <summary>Sets the option. A mistake is thrown without a place, which the caller knows.</summary>
    public StudyDefinition Apply(StudyDefinition study, string[] items)
    {
        try
        {
            return items.Length == 0 || items.Any(string.IsNullOrWhiteSpace)
                ? throw new InputException(items.Length > 1 ? "One of its entries is empty." : "It is empty.")
                : Parse(study, Array.ConvertAll(items, item => TextLimits.Checked(item, TextLimits.LongestSetting, "The value")));
        }
        catch (InputException error)
        {
            throw new InputException(error.Message, error) { Option = Name };
        }
    }

    private static StudyOption Single(string name, string? argument, string help, Func<StudyDefinition, string, StudyDefinition> parse) =>
        new(name, argument, help, (study, items) => items.Aggregate(study, parse));

    private static StudyOption OfRuns(RunOption option) => Single(
        option.Name,
        option.Argument,
        option.Name == "seed" ? "The seed of each first run; the later ones count on from it. Default: 1." : option.Help,
        (study, text) => study with
        {
            Options = option.Apply(study.Options, text),
            EvaluationsPerVariable = option.Name == "evaluations" ? null : study.EvaluationsPerVariable,
        });

    private static double Checked(string text, Func<double, bool> holds, string range) =>
        Quantities.Number(text) is var number && holds(number) ? number : throw new InputException($"It must be {range}, not {text}.");

    private static string CheckedProblem(string name) =>
        Suites.Knows(name) ? name
        : !Path.Exists(name) && Spelling.Closest(name, Suites.All.Keys) is { } suite
            ? throw new InputException($"There is no suite, problem or file named '{name}'. Did you mean '{suite}'?")
        : ProblemSource.Resolve(name, null, null).Name;
}
