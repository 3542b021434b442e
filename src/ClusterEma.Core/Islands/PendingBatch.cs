using ClusterEma.Model;

namespace ClusterEma.Islands;

/// <summary>Points of a <see cref="Window"/> that are evaluated together. Any thread may write its outputs, until it is answered.</summary>
internal sealed class PendingBatch(PendingPoint[] members, ulong noiseSeed, OutputLayout layout)
{
    public PendingPoint[] Members => members;

    public Points Points { get; } = new(
        members.Length == 1 ? members[0].Point : [.. members.SelectMany(member => member.Point)],
        members[0].Point.Length,
        members[0].Point.Length,
        new([.. Enumerable.Range(0, members.Length)]))
    {
        NoiseSeed = noiseSeed,
        Serial = members[0].Serial,
    };

    public Outputs Outputs { get; } = new(members.Length, layout);
}
