namespace ClusterEma.Algorithms.Surrogate;

/// <summary>Why a point was asked for.</summary>
internal enum PointKind : byte
{
    Local,
    Global,
    Repair,
    Design,
    NoiseCheck,

    /// <summary>A step of a trust region that has been given up since.</summary>
    Abandoned,
}
