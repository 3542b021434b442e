namespace ClusterEma.Input;

/// <summary>
/// How long users' texts may be. They are checked where a run is submitted, never where one is loaded, so that every stored run opens.
/// </summary>
internal static class TextLimits
{
    public const int LongestName = 1000;
    public const int LongestPath = 4096;
    public const int LongestSetting = 4096;

    private const int LongestMessage = 4000;
    private const int Quoted = 40;

    /// <summary>Returns the text, or refuses it by its beginning. <paramref name="what"/> begins the message.</summary>
    public static string Checked(string text, int longest, string what, string? option = null) => text.Length <= longest
        ? text
        : throw new InputException($"{what} has {text.Length} characters; the limit is {longest}. It begins with '{Head(text, Quoted)}'.")
        {
            Option = option,
        };

    /// <summary>A message that quotes a huge text keeps its two ends, which name the place and the cause.</summary>
    public static string Shortened(string message)
    {
        if (message.Length <= LongestMessage)
        {
            return message;
        }

        var (head, tail) = (Head(message, LongestMessage / 8), message[^(LongestMessage / 8)..]);
        tail = char.IsLowSurrogate(tail[0]) ? tail[1..] : tail;
        return $"{head}… ({message.Length - head.Length - tail.Length} characters left out) …{tail}";
    }

    private static string Head(string text, int length) => text[..(char.IsHighSurrogate(text[length - 1]) ? length - 1 : length)];
}
