using ClusterEma.Input;
using ClusterEma.Problems.Files;
using ClusterEma.Problems.Text;

namespace ClusterEma.Studies.Design;

/// <summary>A study in TOML. Its keys are the options' names, and its paths start at its own folder.</summary>
/// <param name="Definition">What it says.</param>
/// <param name="Places">Where it sets each option, for mistakes that show later.</param>
internal sealed record StudyFile(StudyDefinition Definition, IReadOnlyDictionary<string, TomlValue> Places)
{
    private const int MostBytes = 1 << 20;

    public static StudyFile Read(string path)
    {
        var study = new StudyDefinition { Name = Path.GetFileNameWithoutExtension(path) };
        var places = new Dictionary<string, TomlValue>();
        foreach (var entry in TomlTree.Parse(new SourceText(path, TextFile.Read(path, MostBytes))).Table.Values)
        {
            var option = OptionOf(entry);
            if (!places.TryAdd(option.Name, entry))
            {
                throw entry.KeyError($"'{entry.Key}' repeats '{places[option.Name].Key}'.");
            }

            if (places.ContainsKey("evaluations") && places.ContainsKey("evaluations-per-variable"))
            {
                throw entry.KeyError("'evaluations' and 'evaluations_per_variable' exclude each other.");
            }

            // Each item is tried alone first, so that an error points at the wrong item.
            var items = Items(option, entry, Path.GetDirectoryName(path)).ToList();
            items.ForEach(item => item.Value.Placed(() => option.Apply(study, [item.Text])));
            study = option.Name == "set" && items.Count == 0
                ? study
                : entry.Placed(() => option.Apply(study, [.. items.Select(i => i.Text)]));
        }

        return new StudyFile(study, places);
    }

    private static StudyOption OptionOf(TomlValue entry)
    {
        var name = entry.Key.Replace('_', '-');
        string[] keys = [.. StudyOption.All.Select(option => option.Name.Replace('-', '_'))];
        return StudyOption.All.FirstOrDefault(option => option.Name == name || option.Aliases.Contains(name))
            ?? throw entry.KeyError(name is "minimize" or "maximize"
                ? "This is a problem file, not a study file. Name it in --problems."
                : $"Unknown key '{entry.Key}'.{Spelling.HintOrList(entry.Key, keys)}");
    }

    private static IEnumerable<(TomlValue Value, string Text)> Items(StudyOption option, TomlValue entry, string? folder)
    {
        return option switch
        {
            { Name: "set" } => RunTable.Parameters(entry, ""),
            { Name: "problems" } => entry.Items.Select(item => (item, Problem(item, item.Text))),
            { Name: "start" } => entry.Items.Select(item => (item, Beside(item.Text))),
            { Name: "out" } => [(entry, Beside(entry.Text))],
            { Argument: null } => [(entry, entry.Flag.ToString())],
            { IsList: true } => entry.Items.Select(item => (item, item.Argument)),
            _ => [(entry, entry.Argument)],
        };

        string Beside(string path) => path.Length == 0 ? path : Path.Combine(folder ?? "", path);

        // A bare word that names no file stays as it is, so that the error suggests the nearest name of the catalogue.
        string Problem(TomlValue item, string name) =>
            item.Placed(() => Suites.Knows(name))
            || !(Path.Exists(Beside(name)) || name.EndsWith(".toml", StringComparison.OrdinalIgnoreCase))
                ? name
                : Beside(name);
    }
}
