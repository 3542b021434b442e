namespace ClusterEma.Model;

/// <summary>How a problem's batches should meet the threads. It never changes a result.</summary>
internal enum Pacing
{
    /// <summary>Cut into pieces by their measured cost.</summary>
    Measured,

    /// <summary>A point at a time, and never on an island's thread, because an evaluation waits for something.</summary>
    Waiting,

    /// <summary>Never cut.</summary>
    Whole,
}
