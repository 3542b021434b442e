namespace ClusterEma;

/// <summary>Which islands receive an island's best shareholders.</summary>
public enum Topology
{
    /// <summary>The next island, and the first after the last.</summary>
    Ring,

    /// <summary>The four neighbours on the squarest grid that holds the islands exactly, with its edges joined.</summary>
    Torus,

    /// <summary>The first island trades with every other, in both directions.</summary>
    Star,

    /// <summary>Every other island.</summary>
    Full,

    /// <summary>One other island, drawn afresh for each epoch from the run's seed.</summary>
    Random,

    /// <summary>None: the islands are isolated.</summary>
    None,
}
