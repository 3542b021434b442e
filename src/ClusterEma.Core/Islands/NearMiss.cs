using ClusterEma.State;

namespace ClusterEma.Islands;

/// <summary>A point that was not worth a call: its violation, and in words which constraint it broke most and by how much.</summary>
internal sealed record NearMiss(double Violation, string Text)
{
    public static NearMiss Persist(Archive archive, NearMiss? saved)
    {
        var (violation, text) = (saved?.Violation ?? 0, saved?.Text);
        archive.Value(ref violation);
        archive.Text(ref text);
        return new(violation, text ?? "");
    }
}
