using ClusterEma.Problems.Sources;
using ClusterEma.Problems.Text;
using ClusterEma.Runs;

namespace ClusterEma.Studies.Design;

/// <summary>Command lines for a POSIX shell that repeat a study or its runs.</summary>
internal static class StudyCommands
{
    public static string Run(ProblemSource source, RunOptions options, IEnumerable<string> startFiles) =>
        $"ema run {Quoting.ForShell(Quoting.ForArgument(source.Name))} "
        + Flags([("dim", source.Dimension), ("shift", source.Shift)], options, startFiles);

    public static string Study(StudyDefinition study) => $"ema study {(study.CentreBias ? "--centre-bias " : "")}" + Flags(
        [
            .. study.Problems.Any(name => name.Contains(','))
                ? study.Problems.Select(name => ("problems", (object?)name))
                : [("problems", string.Join(',', study.Problems))],
            ("dim", study.Dimensions.Count == 0 ? null : string.Join(',', study.Dimensions)),
            ("algorithms", string.Join(',', study.Algorithms)), ("runs", study.Runs),
            ("evaluations-per-variable", study.EvaluationsPerVariable), ("shift", study.Shift), ("precision", study.Precision),
            ("alpha", study.Alpha == new StudyDefinition().Alpha ? null : study.Alpha), ("name", study.Name), ("out", study.Out),
        ],
        study.Options with { Threads = null },
        study.StartFiles);

    private static string Flags((string Name, object? Value)[] own, RunOptions options, IEnumerable<string> startFiles) => string.Join(
        ' ',
        own.Where(flag => flag.Value is not null).Select(flag => (flag.Name, Text: FormattableString.Invariant($"{flag.Value}")))
            .Concat(RunOptionTable.Describe(options with { Async = null }))
            .Concat(startFiles.Select(file => (Name: "start", Text: file)))
            .Select(flag => $"--{flag.Name} {Quoting.ForShell(flag.Text)}")
            .Concat(options.Async == true ? ["--async"] : []));
}
