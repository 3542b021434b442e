namespace ClusterEma;

/// <summary>
/// An algorithm of your own, for <see cref="RunOptions.WithAlgorithm"/>. It proposes points of a box and is told their evaluations.
/// Each island has its own instance, which one thread uses at a time. Runs repeat exactly if it draws from
/// <see cref="SearchContext.Random"/> only.
/// </summary>
public abstract class SearchAlgorithm
{
    /// <summary>Proposes at least one point. A coordinate outside the box is moved to the nearest bound.</summary>
    public abstract IEnumerable<double[]> Ask();

    /// <summary>Gives the evaluation of every point of the last <see cref="Ask"/>, in order. A run may end before it.</summary>
    public abstract void Tell(IReadOnlyList<ScoredPoint> points);

    /// <summary>Offers another island's point or a starting point, between a <see cref="Tell"/> and the next <see cref="Ask"/>.</summary>
    public virtual void Welcome(ScoredPoint migrant)
    {
    }

    /// <summary>Writes all state but the context's, for <see cref="AskTell.Save"/>, which alone needs it. It must change nothing.</summary>
    public virtual void Save(BinaryWriter writer) =>
        throw new NotSupportedException($"{GetType().Name} must override Save and Restore to be saved.");

    /// <summary>Reads what <see cref="Save"/> wrote, into a new instance.</summary>
    public virtual void Restore(BinaryReader reader) =>
        throw new NotSupportedException($"{GetType().Name} must override Save and Restore to be restored.");
}
