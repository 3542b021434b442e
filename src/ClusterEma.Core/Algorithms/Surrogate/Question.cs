namespace ClusterEma.Algorithms.Surrogate;

/// <summary>What the models are asked for: the point within a radius of the centre whose cost may be lowest.</summary>
/// <param name="Model">Of the cost and the constraints.</param>
/// <param name="Centre">The observation that the model was fitted around.</param>
/// <param name="Radius">In the model's metric.</param>
/// <param name="Optimism">By how many standard deviations the cost is taken to be lower than predicted.</param>
internal readonly record struct Question(ResponseModel Model, int Centre, double Radius, double Optimism)
{
    /// <summary>Whether the cost is left aside, for the nearest point that meets the constraints.</summary>
    public bool IsRepair { get; init; }
}
