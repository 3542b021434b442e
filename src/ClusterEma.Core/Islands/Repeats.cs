using ClusterEma.Kernels;
using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Islands;

/// <summary>
/// The calls of a <see cref="Recheck"/>. The first is at the answer itself. Each later one is a negligible step further along one line,
/// since a program that seeds its noise from its input would give the same number again.
/// </summary>
internal sealed class Repeats(Problem problem, Recheck order, int count)
{
    // A step, as a part of each value.
    private const double Step = 1e-14;
    private const int MostLinesTried = 100;
    private const int MostBufferedValues = 1 << 20;

    private readonly Outputs _outputs = new(count, problem.Layout);
    private readonly Precheck? _precheck = problem.CreatePrecheck();
    private int _done;
    private int? _line;
    private Points _waiting;

    /// <summary>The rows of outputs of the calls that are done.</summary>
    public double[][] Rows => [.. Enumerable.Range(0, _done).Select(i => _outputs.Row(i).ToArray())];

    public OutputValues? Named => Enumerable.Range(0, _done).Select(i => _outputs.Kept(i)).FirstOrDefault(named => named is not null);

    /// <summary>Where the outputs of the <see cref="Waiting"/> points go.</summary>
    public Outputs WaitingOutputs => _outputs.From(_done);

    /// <summary>The next calls. Unless the user has said that there is noise they come singly, as calls may disturb each other.</summary>
    public Points Waiting => _waiting.Count > 0 ? _waiting
        : _waiting = order.Probes is [_, ..] ? Probes()
        : Next(problem.IsNoisy ? Math.Clamp(MostBufferedValues / order.Values.Length, 1, count - _done) : 1);

    private Recheck Order => order;

    private int Count => count;

    public static Repeats Persist(Archive archive, Repeats? saved, Problem problem)
    {
        var values = saved?.Order.Values ?? [];
        archive.Array(ref values);
        var (made, count) = (archive.Count(saved?.Order.Made ?? 0), archive.Count(saved?.Count ?? 0));
        List<double[]> probes = [.. saved?.Order.Probes ?? []];
        if (problem.IsFit)
        {
            archive.Arrays(probes);
        }

        var repeats = saved ?? new Repeats(problem, new Recheck(values, made) { Probes = [.. probes] }, count);
        archive.Value(ref repeats._done);
        archive.Values(repeats._outputs.Rows(0, repeats._done));
        return repeats;
    }

    /// <summary>Whether these values are the answer's, or no more steps away from them than a call can be.</summary>
    public static bool IsRepeatOf(double[] values, double[] answer) => values.Length == answer.Length && values.Zip(answer).All(pair =>
        Math.Abs(pair.First - pair.Second) <= Recheck.MostCalls * Step * (double.IsNormal(pair.Second) ? Math.Abs(pair.Second) : 1));

    /// <summary>Notes that so many of the waiting points have their outputs.</summary>
    public void Pass(int done) => (_done, _waiting) = (_done + done, _waiting.Slice(done, _waiting.Count - done));

    private Points Probes() =>
        new([.. order.Probes.SelectMany(probe => probe)], order.Values.Length, order.Values.Length,
            new([.. Enumerable.Range(_done, count - _done)]))
        {
            AreValues = true,
        };

    private Points Next(int points)
    {
        var width = order.Values.Length;
        var buffer = new double[points * width];
        for (var i = 0; i < points; i++)
        {
            var values = buffer.AsSpan(i * width, width);
            if (order.Made + _done + i is not (> 0 and var steps) || !TryMove(values, _line ??= OpenLine(), steps))
            {
                order.Values.CopyTo(values);
            }
        }

        return new Points(buffer, width, width, new([.. Enumerable.Range(0, points)])) { AreValues = true, IsRecheck = true };
    }

    // A line that stays inside the constraints that are checked first.
    private int OpenLine()
    {
        var values = new double[order.Values.Length];
        return Enumerable.Range(0, MostLinesTried).FirstOrDefault(line => TryMove(values, line, Recheck.MostCalls));
    }

    // Line 0 takes every variable away from its nearer bound. On the others each goes up, goes down or stays, at random.
    private bool TryMove(Span<double> values, int line, int steps)
    {
        order.Values.CopyTo(values);
        var place = 0;
        foreach (var variable in problem.Variables)
        {
            for (var i = 0; i < variable.Count && variable.IsReal; i++)
            {
                var (value, min, max) = (values[place + i], variable.Min[i], variable.Max[i]);
                var direction = line == 0 ? (max - value > value - min ? 1 : -1)
                    : (int)(Generator.Derive((ulong)line, (ulong)(place + i)) % 3) - 1;
                var size = double.IsNormal(value) ? Math.Abs(value) : Math.Min(1, max - min);
                values[place + i] = Math.Clamp(value + (direction * steps * Step * size), min, max);
            }

            place += variable.Count;
        }

        return !values.SequenceEqual(order.Values) && _precheck?.RejectValues(values) is null;
    }
}
