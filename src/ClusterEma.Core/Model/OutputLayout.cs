namespace ClusterEma.Model;

/// <summary>
/// Where one evaluation's row of numbers holds what: the objectives, one number for each constraint, the sizes of the equalities whose
/// size changes from point to point, the residuals of a fit, and named values, in that order.
/// </summary>
internal sealed record OutputLayout(int Constraints = 0)
{
    /// <summary>One objective and nothing else.</summary>
    public static OutputLayout ValueOnly { get; } = new();

    public int Objectives { get; init; } = 1;

    public int Sizes { get; init; }

    public int Residuals { get; init; }

    public int NamedValues { get; init; }

    public int FirstConstraint => Objectives;

    public int FirstSize => FirstConstraint + Constraints;

    public int FirstResidual => FirstSize + Sizes;

    public int FirstNamedValue => FirstResidual + Residuals;

    public int Width => FirstNamedValue + NamedValues;
}
