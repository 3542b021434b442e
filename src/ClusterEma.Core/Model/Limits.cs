namespace ClusterEma.Model;

/// <summary>Which of a problem's constraints are equalities, and how far from 0 those may be.</summary>
internal sealed record Limits(bool[] IsEquality, double Tolerance)
{
    public static Limits None { get; } = new([], 0);

    public int Count => IsEquality.Length;

    public bool HasEqualities => IsEquality.Contains(true);
}
