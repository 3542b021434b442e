namespace ClusterEma.Problems.Code;

/// <summary>Paths that stay within a folder on every system.</summary>
internal static class LocalPath
{
    /// <summary>The path with / between its parts and no part that is a dot; null if it could lead out of its folder.</summary>
    public static string? Plain(string path)
    {
        var parts = path.Split('/', '\\');
        var isOutside = parts[0].Length == 0 || path.Any(char.IsControl)
            || (path.Contains(':') && (OperatingSystem.IsWindows() || path[1..] is [':', ..]));
        parts = Array.FindAll(parts, part => part is not ("" or "."));

        // Windows ignores dots and spaces at the end of a name.
        return isOutside || parts.Length == 0 || Array.Exists(parts, part => part.TrimEnd('.', ' ').Length == 0)
            ? null
            : string.Join('/', parts);
    }

    public static string Checked(string path) => Plain(path) ?? throw new InputException(path.Any(char.IsControl)
        ? "A path cannot hold a control character. Write / between folders."
        : $"'{path}' is not a path within the folder. Give a relative one without '..', such as \"mesh/wing.dat\".");

    /// <summary>Whether two plain paths may be one file, or one may lie in the other, on some system.</summary>
    public static bool Overlap(string one, string other) =>
        $"{one}/".StartsWith($"{other}/", StringComparison.OrdinalIgnoreCase)
        || $"{other}/".StartsWith($"{one}/", StringComparison.OrdinalIgnoreCase);
}
