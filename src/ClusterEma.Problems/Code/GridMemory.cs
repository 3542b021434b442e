using System.Runtime.InteropServices;

namespace ClusterEma.Problems.Code;

/// <summary>The outputs at the latest points of a discrete grid, shared by a problem's evaluators. Failures are not kept.</summary>
internal sealed class GridMemory(int capacity) : IEqualityComparer<double[]>
{
    private const int MostBytes = 64 << 20;
    private const int BytesPerEntry = 200;

    private readonly Queue<double[]> _ages = [];

    // Null outputs mark a point that some thread is evaluating.
    private Dictionary<double[], double[]?>? _known;

    /// <summary>Null where some variable is continuous.</summary>
    public static GridMemory? For(IReadOnlyList<Variable> variables, int outputs) =>
        variables.All(one => one.Kind is not (VariableKind.Continuous or VariableKind.Log) || one.Min.SequenceEqual(one.Max))
            ? new GridMemory((int)Math.Max(1, MostBytes / (BytesPerEntry + (8L * (variables.Sum(variable => variable.Count) + outputs)))))
            : null;

    public IObjective Around(IObjective objective) => new Remembering(this, objective);

    public bool Equals(double[]? x, double[]? y) => x.AsSpan().SequenceEqual(y);

    public int GetHashCode(double[] obj)
    {
        var hash = new HashCode();
        hash.AddBytes(MemoryMarshal.AsBytes(obj.AsSpan()));
        return hash.ToHashCode();
    }

    // Null makes the caller the one who evaluates the point, and who must settle it.
    private double[]? Claim(double[] point)
    {
        lock (_ages)
        {
            _known ??= new(this);
            while (!_known.TryAdd(point, null))
            {
                if (_known[point] is { } outputs)
                {
                    return outputs;
                }

                Monitor.Wait(_ages);
            }

            return null;
        }
    }

    private void Settle(double[] point, double[]? outputs)
    {
        lock (_ages)
        {
            _known!.Remove(point);
            if (outputs is not null)
            {
                _known.Add(point, outputs);
                _ages.Enqueue(point);
            }

            if (_ages.Count > capacity)
            {
                _known.Remove(_ages.Dequeue());
            }

            Monitor.PulseAll(_ages);
        }
    }

    private sealed class Remembering(GridMemory memory, IObjective objective) : IObjective, IDisposable
    {
        public void Evaluate(ReadOnlySpan<double> values, Span<double> outputs)
        {
            // Adding 0 makes −0 and 0 one point.
            var point = Array.ConvertAll(values.ToArray(), value => value + 0.0);
            if (memory.Claim(point) is { } known)
            {
                known.CopyTo(outputs);
                return;
            }

            double[]? found = null;
            try
            {
                objective.Evaluate(values, outputs);
                found = outputs.ToArray();
            }
            finally
            {
                memory.Settle(point, found);
            }
        }

        public void Dispose() => (objective as IDisposable)?.Dispose();
    }
}
