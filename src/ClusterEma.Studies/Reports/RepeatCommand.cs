using ClusterEma.Runs;
using ClusterEma.Storage;

namespace ClusterEma.Studies.Reports;

/// <summary>The <c>ema run</c> that takes a stored run's path again, for a POSIX shell.</summary>
internal static class RepeatCommand
{
    /// <summary><paramref name="startFile"/> names a file with the plan's starting points.</summary>
    public static string Of(RunDefinition definition, string? startFile)
    {
        var (source, plan) = definition;
        var options = new RunOptions
        {
            Algorithm = plan.Algorithm,
            Parameters = plan.Parameters,
            Islands = plan.Islands,
            Topology = plan.Topology,
            Migrants = plan.Migrants,
            MigrationInterval = plan.MigrationInterval,
            Evaluations = plan.Evaluations,
            Time = plan.Seconds is { } seconds ? TimeSpan.FromSeconds(seconds) : null,
            Target = plan.Target,
            Stall = plan.Stall,
            Seed = plan.Seed,
        };
        (string Name, object? Value)[] flags =
        [
            ("dim", source.Dimension), ("shift", source.Shift),
            .. RunOptionTable.Describe(options).Select(option => (option.Name, (object?)option.Text)), ("start", startFile),
        ];
        var given = flags.Where(flag => flag.Value is not null).Select(flag => $" --{flag.Name} {Quoted(FormattableString.Invariant($"{flag.Value}"))}");
        return $"ema run {Quoted(source.Name.StartsWith('-') ? $"./{source.Name}" : source.Name)}{string.Concat(given)}";
    }

    private static string Quoted(string word) => word.Length > 0 && word.All(c => char.IsAsciiLetterOrDigit(c) || "_-+.,/=:".Contains(c))
        ? word
        : $"'{word.Replace("'", @"'\''", StringComparison.Ordinal)}'";
}
