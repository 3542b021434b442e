namespace ClusterEma.Problems.Code;

/// <summary>What [command] says. <paramref name="Folder"/> is the program's working directory.</summary>
internal sealed record Command(string[] Arguments, string Folder, TimeSpan Timeout)
{
    /// <summary>Whether the program's input is closed after each point. Null leaves that to be found out.</summary>
    public bool? Once { get; init; }

    public override string ToString() =>
        string.Join(' ', Arguments.Select(word => word.Length == 0 || word.Any(char.IsWhiteSpace) ? $"\"{word}\"" : word));
}
