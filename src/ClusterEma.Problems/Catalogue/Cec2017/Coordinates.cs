using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using ClusterEma.Kernels;

namespace ClusterEma.Problems.Catalogue.Cec2017;

/// <summary>A stretch of a <see cref="Frame.Buffer"/>, read in whole vectors that hold 0 past its end.</summary>
internal readonly struct Coordinates(double[] buffer, int start, int count)
{
    public int Count => count;

    /// <summary>The coordinates that have a successor.</summary>
    public Coordinates Leading => new(buffer, start, count - 1);

    /// <summary>Their successors.</summary>
    public Coordinates Trailing => new(buffer, start + 1, count - 1);

    public double this[int index] => buffer[start + index];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector512<double> Live(int index) => Lanes.First(count - index);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector512<double> Load(int index) => Lanes.Load(buffer, start + index) & Live(index);

    /// <summary>The successors, where the first coordinate follows the last.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector512<double> LoadNext(int index) =>
        Vector512.ConditionalSelect(Live(index + 1), Lanes.Load(buffer, start + index + 1), Vector512.Create(this[0])) & Live(index);
}
