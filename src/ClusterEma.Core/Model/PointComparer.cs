namespace ClusterEma.Model;

/// <summary>Compares points by their numbers, with −0 and 0 as one.</summary>
internal sealed class PointComparer : IEqualityComparer<double[]>
{
    public static PointComparer Instance { get; } = new();

    public bool Equals(double[]? x, double[]? y) => x.AsSpan().SequenceEqual(y);

    public int GetHashCode(double[] obj) => obj.Aggregate(0, HashCode.Combine);
}
