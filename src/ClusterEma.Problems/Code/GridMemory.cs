using ClusterEma.Model;
using ClusterEma.Problems.Formulas;

namespace ClusterEma.Problems.Code;

/// <summary>The outputs at the latest points of a discrete grid, shared by a problem's evaluators. Failures are not kept.</summary>
internal sealed class GridMemory(long mostBytes)
{
    private const int MostBytes = 64 << 20;
    private const int BytesPerEntry = 200;
    private const int BytesPerOutput = 32;

    private readonly Queue<double[]> _ages = [];

    // Null outputs mark a point that some thread is evaluating.
    private readonly Dictionary<double[], double[][]?> _known = new(PointComparer.Instance);
    private long _bytes;

    /// <summary>Null where some variable is continuous.</summary>
    public static GridMemory? For(IReadOnlyList<Variable> variables) =>
        variables.All(one => !one.IsReal || one.Min.SequenceEqual(one.Max))
            ? new GridMemory(MostBytes)
            : null;

    public static long BytesOf(double[] point, double[][] outputs) =>
        BytesPerEntry + (8L * point.Length) + outputs.Sum(numbers => BytesPerOutput + (8L * numbers.Length));

    public IOutputSource Around(IOutputSource source) => new Remembering(this, source);

    // Null makes the caller the one who evaluates the point, and who must settle it.
    private double[][]? Claim(double[] point)
    {
        lock (_ages)
        {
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

    private void Settle(double[] point, double[][]? outputs)
    {
        lock (_ages)
        {
            _known.Remove(point);
            if (outputs is not null)
            {
                _known.Add(point, outputs);
                _ages.Enqueue(point);
                _bytes += BytesOf(point, outputs);
            }

            while (_bytes > mostBytes && _ages.Dequeue() is var oldest && _known.Remove(oldest, out var forgotten))
            {
                _bytes -= BytesOf(oldest, forgotten!);
            }

            Monitor.PulseAll(_ages);
        }
    }

    private sealed class Remembering(GridMemory memory, IOutputSource source) : IOutputSource
    {
        private bool _wasKnown;

        public double[][] Evaluate(ReadOnlySpan<double> values)
        {
            var point = values.ToArray();
            var found = memory.Claim(point);
            _wasKnown = found is not null;
            if (found is not null)
            {
                return found;
            }

            try
            {
                return found = Array.ConvertAll(source.Evaluate(values), numbers => numbers.ToArray());
            }
            finally
            {
                memory.Settle(point, found);
            }
        }

        public double[][] EvaluateAgain(ReadOnlySpan<double> values)
        {
            _wasKnown = false;
            return source.Evaluate(values);
        }

        public string? TakeFolder() => _wasKnown ? null : source.TakeFolder();

        public void Dispose() => source.Dispose();
    }
}
