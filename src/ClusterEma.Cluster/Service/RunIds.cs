namespace ClusterEma.Cluster.Service;

internal static class RunIds
{
    /// <summary>Begins the ids of a study's runs on a cluster, which are deleted once the study has their results.</summary>
    public const string StudyPrefix = "study-";

    private const int Longest = 64;

    /// <summary>Short enough to type, without letters that look like digits.</summary>
    public static string New() => Random.Shared.GetString("23456789abcdefghjkmnpqrstuvwxyz", 10);

    public static bool IsValid(string id) =>
        id.Length is > 0 and <= Longest && id.All(c => char.IsAsciiLetterOrDigit(c) || c is '-' or '_');

    public static string Checked(string id) =>
        IsValid(id) ? id : throw new InputException($"A run's id is 1 to {Longest} letters, digits, '-' and '_'. See `ema runs`.");
}
