namespace ClusterEma.Model;

/// <summary>Computes a problem's objective and constraints. One thread uses an instance at a time, so it may keep scratch space.</summary>
internal abstract class Evaluator : IDisposable
{
    /// <summary>Fills the outputs of every point, which holds the user's values. A failure is recorded there, never thrown.</summary>
    public abstract void Evaluate(in Points points, in Outputs outputs);

    /// <summary>The working folder of the latest evaluation, if it had its own. It goes with the next one unless it is taken.</summary>
    public virtual string? TakeFolder() => null;

    public virtual void Dispose()
    {
    }
}

/// <summary>An evaluator that takes one point at a time. An exception fails that point only.</summary>
internal abstract class PointEvaluator : Evaluator
{
    public override void Evaluate(in Points points, in Outputs outputs)
    {
        for (var i = 0; i < points.Count; i++)
        {
            try
            {
                outputs.Value(i) = Evaluate(points[i], outputs.AfterValue(i), points.Noise(i));
            }
            catch (Exception error)
            {
                outputs.Fail(i, error);
            }
        }
    }

    /// <summary>Returns the value and fills the rest of the row. <paramref name="noise"/> is <see cref="Points.Noise"/>.</summary>
    protected abstract double Evaluate(ReadOnlySpan<double> x, Span<double> constraints, ulong noise);
}
