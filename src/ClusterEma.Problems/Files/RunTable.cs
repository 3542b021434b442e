using ClusterEma.Input;
using ClusterEma.Problems.PointFiles;
using ClusterEma.Problems.Text;
using ClusterEma.Runs;

namespace ClusterEma.Problems.Files;

/// <summary>Reads [run], by the same rules as the command line.</summary>
internal static class RunTable
{
    public static RunOptions Read(TomlValue table, Problem problem, SourceFiles files, FileRules rules)
    {
        var options = new RunOptions();
        string[] keys = [.. RunOptionTable.All.Select(option => option.Name.Replace('-', '_')), "start", "known"];
        var seen = new HashSet<string>();
        foreach (var entry in table.Table.Values)
        {
            if (entry.Key is "start" or "known")
            {
                continue;
            }

            var name = entry.Key.Replace('_', '-');
            var option = RunOptionTable.All.FirstOrDefault(option => option.Name == name)
                ?? throw entry.KeyError($"Unknown key '{entry.Key}' in [run].{Spelling.HintOrList(entry.Key, keys)}");
            if (!seen.Add(name))
            {
                throw entry.KeyError($"'{entry.Key}' is defined twice.");
            }

            foreach (var (value, text) in Arguments(entry))
            {
                options = value.Placed(() => option.Apply(options, text));
            }
        }

        // A stored run has its starting points in its plan.
        return (table["start"], table["known"]) switch
        {
            (null, { Flag: true } known) => throw known.KeyError("'known' needs 'start', the file whose values are known."),
            (null, _) => options,
            _ when rules == FileRules.First => options,
            ({ Text: var file } start, { Flag: true }) =>
                options with { KnownRows = start.Placed(() => StartFile.ParseKnown(files[file], file, problem)) },
            ({ Text: var file } start, _) =>
                options with { StartingPoints = start.Placed(() => StartFile.Parse(files[file], file, problem)) },
        };
    }

    // Each algorithm is tried alone before the whole list, so that a misspelt one has its own place.
    private static IEnumerable<(TomlValue Value, string Text)> Arguments(TomlValue entry) => entry.Key switch
    {
        "algorithm" => [.. entry.Items.Select(item => (item, item.Text)), (entry, string.Join(',', entry.Items.Select(item => item.Text)))],
        "set" => Parameters(entry, ""),
        "async" => [(entry, entry.Flag ? "true" : "false")],
        _ => [(entry, entry.Argument)],
    };

    public static IEnumerable<(TomlValue, string)> Parameters(TomlValue table, string prefix) => table.Table.Values.SelectMany(entry =>
        entry.Content is Dictionary<string, TomlValue>
            ? Parameters(entry, $"{prefix}{entry.Key}.")
            : [(entry, $"{prefix}{entry.Key}={entry.Argument}")]);
}
