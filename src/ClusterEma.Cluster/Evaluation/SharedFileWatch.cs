using System.Globalization;
using ClusterEma.Model;

namespace ClusterEma.Cluster.Evaluation;

/// <summary>
/// Notices copies of a program that read each other's files: calls that overlap give the same outputs for different points, and files in
/// their folder are written over. Either sign alone is harmless, as a plateau and a solver's status file are.
/// </summary>
internal sealed class SharedFileWatch(Problem problem, string folder, Action<string[]> report)
{
    private const int MostCalls = 256;
    private const int MostValues = 32;
    private const int MostFilesNamed = 3;

    // The share of its range by which a value must differ. Closer points may agree in all the digits that a program prints.
    private const double Apart = 1e-3;

    private readonly Lock _gate = new();
    private readonly Call[] _latest = new Call[MostCalls];
    private readonly OverwrittenFiles _files = new(folder);
    private readonly (int Index, double Range)[] _compared =
    [
        .. problem.Space.Elements().Select(one =>
                (10 * new Axis(one.Variable, one.Element).Open?.Unit) ?? one.Variable.Max[one.Element] - one.Variable.Min[one.Element])
            .Index().Where(value => value.Item > 0).Take(MostValues),
    ];

    private long _ended;
    private long? _firstMatch;
    private bool _hasReported;

    public Evaluator Around(Evaluator evaluator) => new Watching(this, evaluator);

    // A round number may be a count, or the program's mark for a bad design.
    private static bool IsRound(double number) =>
        double.Parse(number.ToString("G3", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture) == number;

    private static long Fingerprint(double[][] outputs)
    {
        var hash = 0UL;
        foreach (var numbers in outputs)
        {
            foreach (var number in numbers)
            {
                hash = (ulong.RotateLeft(hash, 29) ^ BitConverter.DoubleToUInt64Bits(number)) * 0x9E3779B97F4A7C15;
            }
        }

        return (long)hash;
    }

    private void End(long endedBefore, ReadOnlySpan<double> point, double[][] outputs)
    {
        var call = new Call(Fingerprint(outputs), new double[_compared.Length]);
        for (var i = 0; i < _compared.Length; i++)
        {
            call.Place[i] = point[_compared[i].Index] / _compared[i].Range;
        }

        lock (_gate)
        {
            for (var other = Math.Max(endedBefore, _ended - MostCalls); other < _ended && _firstMatch is null; other++)
            {
                _firstMatch = call.Matches(_latest[other % MostCalls]) && !outputs.All(numbers => numbers.All(IsRound)) ? _ended : null;
            }

            _latest[_ended++ % MostCalls] = call;

            // Ever more rarely, so that a quick program is not held up.
            if (!_hasReported && _firstMatch is { } first && long.IsPow2(_ended - first) && _files.Look() is [_, ..] names)
            {
                _hasReported = true;
                report([.. names.Take(MostFilesNamed)]);
            }
        }
    }

    private readonly record struct Call(long Outputs, double[] Place)
    {
        // Most values must differ, since a program may ignore some.
        public bool Matches(Call other) => Outputs == other.Outputs
            && 2 * Place.Zip(other.Place).Count(pair => Math.Abs(pair.First - pair.Second) > Apart) > Place.Length;
    }

    private sealed class Watching(SharedFileWatch watch, Evaluator inner) : Evaluator
    {
        public override void Evaluate(in Points points, in Outputs outputs)
        {
            for (var i = 0; i < points.Count; i++)
            {
                var endedBefore = Volatile.Read(ref watch._ended);
                inner.Evaluate(points.Slice(i, 1), outputs.From(i));
                if (outputs.Named(i) is { } named)
                {
                    watch.End(endedBefore, points[i], named.Numbers);
                }
            }
        }

        public override void Dispose()
        {
            inner.Dispose();
            base.Dispose();
        }
    }
}
