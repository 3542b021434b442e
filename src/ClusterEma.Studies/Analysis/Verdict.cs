using System.Text.Json;
using System.Text.Json.Serialization;

namespace ClusterEma.Studies.Analysis;

/// <summary>What a test says. It is untestable where no result could have been significant. JSON holds it as its text.</summary>
[JsonConverter(typeof(AsWords))]
internal sealed record Verdict(string Words, bool IsUntestable = false)
{
    public static Verdict Better { get; } = new("better");

    public static Verdict Worse { get; } = new("worse");

    public static Verdict RanksDiffer { get; } = new("the ranks differ");

    /// <summary>Other results could have been significant, and these are not.</summary>
    public static Verdict NotSignificant { get; } = new("no significant difference");

    public static Verdict Equal { get; } = new("equal results");

    public static Verdict TooFewRuns { get; } = new("too few runs to tell", IsUntestable: true);

    public static Verdict TooFewProblems { get; } = new("too few problems to tell", IsUntestable: true);

    public static Verdict TooManyTies { get; } = new("too many ties to tell", IsUntestable: true);

    private sealed class AsWords : JsonConverter<Verdict>
    {
        public override Verdict Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            throw new NotSupportedException("Summaries are only written.");

        public override void Write(Utf8JsonWriter writer, Verdict value, JsonSerializerOptions options) =>
            writer.WriteStringValue(value.Words);
    }
}
