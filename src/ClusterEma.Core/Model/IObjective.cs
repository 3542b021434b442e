namespace ClusterEma;

/// <summary>
/// An objective that a problem file names in its <c>[assembly]</c> table. The type needs a public constructor without parameters.
/// One thread uses an instance at a time, and it is disposed when the run ends if it is <see cref="IDisposable"/>.
/// </summary>
public interface IObjective
{
    /// <summary>Computes the outputs at one point. An exception, or an output that is left unset or not finite, fails that point.</summary>
    /// <param name="values">Every number of every variable, in the file's order. A label is its index, from 0.</param>
    /// <param name="outputs">One place for each name in <c>outputs</c>, in that order.</param>
    void Evaluate(ReadOnlySpan<double> values, Span<double> outputs);
}
