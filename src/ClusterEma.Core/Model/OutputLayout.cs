namespace ClusterEma.Model;

/// <summary>
/// Where one evaluation's row of numbers holds what: the objectives, one number for each constraint, the sizes of the equalities whose
/// size changes from point to point, and the residuals of a sum of squares, in that order.
/// </summary>
internal sealed record OutputLayout(int Constraints = 0)
{
    /// <summary>Every point of a batch has room for them.</summary>
    public const int MostResiduals = 100_000;

    /// <summary>One objective and nothing else.</summary>
    public static OutputLayout ValueOnly { get; } = new();

    public int Objectives { get; init; } = 1;

    public int Sizes { get; init; }

    public int Residuals { get; init; }

    public int FirstConstraint => Objectives;

    public int FirstSize => FirstConstraint + Constraints;

    public int FirstResidual => FirstSize + Sizes;

    public int Width => FirstResidual + Residuals;
}
