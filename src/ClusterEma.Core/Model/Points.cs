using ClusterEma.Kernels;

namespace ClusterEma.Model;

/// <summary>A view of some rows of a flat buffer, in the order in which they are evaluated.</summary>
internal readonly struct Points(double[] buffer, int stride, int dimension, ArraySegment<int> rows)
{
    public int Count => rows.Count;

    /// <summary>The run's seed for this island's noise.</summary>
    public ulong NoiseSeed { get; init; }

    /// <summary>How many evaluations this island made before the first of these.</summary>
    public long Serial { get; init; }

    /// <summary>Whether these are the user's values, as starting points are: a log scale would not give them back exactly.</summary>
    public bool AreValues { get; init; }

    /// <summary>Whether this is the run's answer again. It must really be evaluated, and not be looked up by its values.</summary>
    public bool IsRecheck { get; init; }

    public ReadOnlySpan<double> this[int index] => buffer.AsSpan(rows[index] * stride, dimension);

    public static Points Single(double[] point) => new(point, point.Length, point.Length, new([0]));

    /// <summary>For the algorithm that owns the buffer, before it hands the points out.</summary>
    public Span<double> Writable(int index) => buffer.AsSpan(rows[index] * stride, dimension);

    /// <summary>Random bits for a noisy objective. They follow from the run's seed, whichever thread evaluates the point.</summary>
    public ulong Noise(int index) => Generator.Derive(NoiseSeed, (ulong)(Serial + index));

    public Points Slice(int start, int count) => Over(rows.Slice(start, count)) with { Serial = Serial + start };

    /// <summary>The points at these places.</summary>
    public Points Pick(IEnumerable<int> places)
    {
        var own = rows;
        return Over(places.Select(place => own[place]).ToArray());
    }

    private Points Over(ArraySegment<int> other) =>
        new(buffer, stride, dimension, other) { NoiseSeed = NoiseSeed, Serial = Serial, AreValues = AreValues, IsRecheck = IsRecheck };
}
