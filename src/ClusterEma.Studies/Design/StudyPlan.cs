using System.Security.Cryptography;
using System.Text;
using ClusterEma.Input;
using ClusterEma.Problems.Catalogue;
using ClusterEma.Problems.Catalogue.Bbob;
using ClusterEma.Problems.Catalogue.Cec2017;
using ClusterEma.Problems.Catalogue.Lsgo;
using ClusterEma.Problems.PointFiles;
using ClusterEma.Problems.Sources;
using ClusterEma.Problems.Text;
using ClusterEma.Runs;

namespace ClusterEma.Studies.Design;

/// <summary>A definition expanded and checked, so that a mistake shows before the first run. A row holds one case's cells.</summary>
internal sealed record StudyPlan(StudyDefinition Definition, string Folder, IReadOnlyList<StudyCell[]> Rows)
{
    /// <summary>The error below which CEC competitions count a problem as solved.</summary>
    public const double Negligible = 1e-8;

    private const int MostAlgorithms = 100;

    // The best values of problems from practice are known to about seven digits.
    private const double AppliedPrecision = 1e-6;

    /// <summary>How its problem files are read. A study keeps the rules that it began with, so all its runs solve one problem.</summary>
    public FileRules Rules { get; private init; }

    public IEnumerable<StudyCell> Cells => Rows.SelectMany(row => row);

    public int Total => Cells.Count() * Definition.Runs;

    public long FirstSeed => Definition.Options.Seed ?? 1;

    public IEnumerable<long> Seeds => Enumerable.Range(0, Definition.Runs).Select(run => FirstSeed + run);

    public static StudyPlan Of(StudyDefinition study, FileRules rules = FileRules.Current)
    {
        Require(study.Problems.Count > 0, "problems", "Name the problems to study, such as sphere,rastrigin or the suite ema.");
        Require(study.Algorithms.Count > 0, "algorithms", "Name the algorithms to compare, such as auto,ema,de.");
        Require(study.Algorithms.Count <= MostAlgorithms, "algorithms", $"A study compares at most {MostAlgorithms} algorithms.");
        Require(study.Out is not null, "out", "Name a folder for the results.");
        Require((study.Options.Seed ?? 1) <= long.MaxValue - study.Runs, "seed", $"It leaves no room for {study.Runs} seeds.");

        var variants = study.Problems.SelectMany(Suites.Expand).SelectMany(name => Variants(study, name)).Distinct().ToList();
        var total = (long)variants.Count * study.Algorithms.Count * study.Runs;
        Require(total <= StudyOption.MostRuns, "runs", $"A study has at most {StudyOption.MostRuns} runs in all, not {total}.");
        Require(
            (study.Shift is null && !study.CentreBias) || variants.Any(variant => variant.Shift is not null),
            study.CentreBias ? "centre-bias" : "shift",
            "None of these problems has an optimum that this can move.");

        foreach (var key in study.Options.Parameters.Keys)
        {
            var known = study.Algorithms.SelectMany(name => StudyAlgorithm.Parse(name).Keys);
            var owners = string.Join(" or ", study.Algorithms);
            Require(known.Contains(key), "set", $"'{key}' is not a parameter of {owners}.{Spelling.Hint(key, known)}");
        }

        var rows = variants.ConvertAll(variant =>
            Row(study, ProblemSource.Resolve(variant.Name, variant.Dimension, variant.Shift) with { Rules = rules }));

        // Their runs would also share their ids on a cluster.
        var twins = rows[0].GroupBy(cell => cell.Setup, cell => cell.Algorithm).MaxBy(names => names.Count())!;
        Require(twins.Count() == 1, "algorithms", $"{string.Join(" and ", twins)} make the same runs. Leave one out.");
        return new StudyPlan(study, study.Out!, rows) { Rules = rules };
    }

    public static string Digest(IEnumerable<string> texts) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\0', texts))))[..20];

    private static void Require(bool holds, string option, string message)
    {
        if (!holds)
        {
            throw new InputException(message) { Option = option };
        }
    }

    private static IEnumerable<(string Name, int? Dimension, long? Shift)> Variants(StudyDefinition study, string name)
    {
        var entry = ProblemCatalogue.FindOrNull(name);
        IEnumerable<int?> dimensions = entry is not { IsScalable: true } ? [null]
            : study.Dimensions.DefaultIfEmpty(entry.DefaultDimension).Select(dimension => (int?)dimension);

        // These suites are published shifted. Another shift is another instance, which would say nothing about a bias.
        long?[] shifts = entry is null or AppliedProblem ? [null]
            : study.CentreBias && entry is not (CecEntry or BbobEntry or LsgoEntry) ? [null, study.Shift ?? 1]
            : [study.Shift];
        return dimensions.SelectMany(dimension => shifts.Select(shift => (name, dimension, shift)));
    }

    private static long FirstInstance(StudyDefinition study)
    {
        var first = study.Shift ?? BbobEntry.DefaultInstance;
        var lowest = (Int128)first + (study.Options.Seed ?? 1) - 1;
        Require(
            lowest >= 0 && lowest + study.Runs - 1 <= long.MaxValue,
            "shift",
            $"A run on BBOB solves the instance shift + seed - 1, which must be from 0 to {long.MaxValue}.");
        return first;
    }

    private static StudyCell[] Row(StudyDefinition study, ProblemSource source)
    {
        var (loaded, entry) = (source.Load(), source.IsFile ? null : ProblemCatalogue.Find(source.Name));
        var resolution = entry is AppliedProblem { BestKnown: { } best } ? AppliedPrecision * Math.Abs(best) : Negligible;
        var precision = study.Precision ?? resolution;
        var target = study.Options.Target ?? loaded.Defaults.Target ?? (entry?.BestKnown + loaded.Problem.Signed(precision));
        var problem = new StudyCase(source, loaded, entry?.BestKnown, target)
        {
            Resolution = resolution,
            FirstInstance = entry is BbobEntry ? FirstInstance(study) : null,
        };
        var shared = study.Options with
        {
            Evaluations = (study.EvaluationsPerVariable * problem.Dimension) ?? study.Options.Evaluations,
            StartingPoints = [.. study.StartFiles.SelectMany(file => StartFile.Read(file, loaded.Problem))],
            Seed = null,
            Threads = null,

            // The first rules put no limit on the length of names.
            IsRestored = source.Rules == FileRules.First,
        };
        Require(
            !Planner.TakesAllThreads(shared.Over(loaded.Defaults)),
            "parallel",
            "A study's runs share the threads, and must be alike wherever it is continued. Give a number of evaluations in flight.");
        var data = Digest(
        [
            source.Text ?? "", .. source.Files.Texts.Values, .. shared.StartingPoints.SelectMany(point => point.Select(Quantities.Text)),
            .. loaded.Command?.Files?.Select(file => file.Name) ?? [],
        ]);
        return [.. study.Algorithms.Select(algorithm =>
        {
            var parsed = StudyAlgorithm.Parse(algorithm);
            var options = parsed.OptionsFrom(shared);
            Planner.PlanHere(loaded.Problem, options.Over(loaded.Defaults));
            var command = StudyCommands.Run(source, options, study.StartFiles);
            var setup = FormattableString.Invariant($"`{command}`{(target is null ? "" : $", success at {target}")}, data {data}");
            return new StudyCell(problem, algorithm, options, study.StartFiles, setup) { Revision = parsed.Revision };
        })];
    }
}
