using ClusterEma.Input;
using ClusterEma.Problems.Formulas;
using ClusterEma.Problems.Text;

namespace ClusterEma.Problems.Files;

/// <summary>What a file's minimize, maximize or fit say. <paramref name="Goals"/> is empty where there is one objective.</summary>
internal sealed record Objectives(Sense Sense, Goal[] Goals, FitFormula? Fit)
{
    /// <summary>The keys that would be taken for something else below a table's heading.</summary>
    public static bool BelongsAtTop(TomlValue entry) => entry.Key is "minimize" or "maximize" or "subject_to"
        || (entry is { Key: "fit", Content: string text } && text.Contains('~', StringComparison.Ordinal));

    /// <summary>Adds them to the formulas, those of minimize first.</summary>
    public static Objectives Read(TomlValue root, FormulaSet formulas, FileRules rules)
    {
        TomlValue[] keys = [.. new[] { root["minimize"], root["maximize"] }.OfType<TomlValue>()];
        if (root["fit"] is { } fit)
        {
            return keys is [var other, ..] ? throw other.KeyError($"Give 'fit' or '{other.Key}', not both.")
                : new(Sense.Minimize, [], formulas.SetFit(fit.Formula, root["sigma"] is { } sigma ? FormulaOf(sigma) : null));
        }

        var all = keys.SelectMany(
            key => key.Items.Select(item => (Item: item, Sense: key.Key == "maximize" ? Sense.Maximize : Sense.Minimize)))
            .ToList();
        if (all.Count == 0 || root["sigma"] is not null)
        {
            throw root["sigma"]?.KeyError("'sigma' belongs to a 'fit', which the file does not have.")
                ?? (keys.FirstOrDefault() ?? root).KeyError("The file needs an objective at its top, such as minimize = \"x^2\".");
        }

        all.ForEach(one => formulas.AddObjective(one.Item.Formula));
        if (all is [(_, Sense.Minimize)] && rules == FileRules.Current)
        {
            formulas.FindResiduals();
        }

        var goals = all.Select(
            one => new Goal(string.Join(' ', one.Item.Text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)), one.Sense));
        return new(all[0].Sense, all.Count == 1 ? [] : all[^1].Item.Placed(() => Goal.Checked(goals)), null);
    }

    // It may be a plain number.
    /// <summary>Whether an objective is just this named value.</summary>
    public static bool Names(TomlValue root, string value) =>
        new[] { root["minimize"], root["maximize"] }.SelectMany(key => key?.Items ?? []).Any(item => item.Text.Trim() == value);

    private static FormulaText FormulaOf(TomlValue sigma) =>
        sigma.Content is string ? sigma.Formula : new(Quantities.Text(sigma.Number), (_, message) => sigma.Error(message));
}
