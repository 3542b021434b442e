namespace ClusterEma.Studies.Reports;

/// <summary>Says in a line how one point differs from another.</summary>
internal static class Differences
{
    private const int MostNamed = 4;

    /// <summary>The elements that change by the largest part of their values, each with its two values.</summary>
    public static string Between(Solution best, Solution other)
    {
        static string Text(VariableValue variable, int i) =>
            variable.Labels?[i] ?? FormattableString.Invariant($"{variable.Numbers[i]:G4}");
        var changes =
            best.Variables.Zip(other.Variables).SelectMany(pair => pair.First.Numbers.Zip(pair.Second.Numbers).Select((numbers, i) => (
                Size: Math.Abs(numbers.First - numbers.Second) / pair.First.Numbers.Concat(pair.Second.Numbers).Max(Math.Abs),
                Name: pair.First.Title(i), Old: Text(pair.First, i), New: Text(pair.Second, i))))
            .Where(change => change.Size > 1e-3 && change.Old != change.New).OrderByDescending(change => change.Size).ToList();
        return string.Join(", ", changes.Take(MostNamed).Select(change => $"{change.Name} = {change.New} (not {change.Old})"))
            + (changes.Count > MostNamed ? $" and {changes.Count - MostNamed} more" : "");
    }
}
