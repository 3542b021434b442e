namespace ClusterEma.Algorithms.Auto;

/// <summary>What an island of <c>auto</c> can be set to do. Stored by number, so a new one goes last.</summary>
internal enum Tactic
{
    None,
    Survey,

    /// <summary>The balanced state of <c>ema-adaptive</c>, from a random population.</summary>
    Balanced,

    /// <summary>The oscillating state of <c>ema-adaptive</c>.</summary>
    Oscillating,
    Lshade,

    /// <summary>CMA-ES from a random point, with a large population that shrinks.</summary>
    WideCmaes,

    /// <summary>CMA-ES with its default population.</summary>
    NarrowCmaes,
    Descent,
    Hopping,
}
