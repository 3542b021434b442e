namespace ClusterEma.Input;

/// <summary>Suggests the name that a user probably meant.</summary>
internal static class Spelling
{
    private const int LongestName = 100;

    /// <summary>" Did you mean 'x'?", or nothing where no name is close.</summary>
    public static string Hint(string name, IEnumerable<string> known) =>
        Closest(name, known) is { } closest ? $" Did you mean '{closest}'?" : "";

    /// <summary>The hint, or else the whole list.</summary>
    public static string HintOrList(string name, IReadOnlyCollection<string> known) =>
        Hint(name, known) is { Length: > 0 } hint ? hint : $" Known: {string.Join(", ", known)}.";

    public static string? Closest(string name, IEnumerable<string> known)
    {
        if (name.Length > LongestName)
        {
            return null;
        }

        var allowed = Math.Max(1, name.Length / 3);
        return known.Where(candidate => Math.Abs(candidate.Length - name.Length) <= allowed)
            .Select(candidate => (candidate, distance: Distance(name.ToUpperInvariant(), candidate.ToUpperInvariant())))
            .Where(match => match.distance <= allowed && match.distance < name.Length)
            .OrderBy(match => match.distance)
            .Select(match => match.candidate)
            .FirstOrDefault();
    }

    // Edits between two words, where swapping two neighbouring letters is one edit.
    private static int Distance(string a, string b)
    {
        var d = new int[a.Length + 1, b.Length + 1];
        for (var i = 0; i <= a.Length; i++)
        {
            for (var j = 0; j <= b.Length; j++)
            {
                d[i, j] = i == 0 || j == 0
                    ? i + j
                    : Math.Min(Math.Min(d[i - 1, j], d[i, j - 1]) + 1, d[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1));
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                {
                    d[i, j] = Math.Min(d[i, j], d[i - 2, j - 2] + 1);
                }
            }
        }

        return d[a.Length, b.Length];
    }
}
