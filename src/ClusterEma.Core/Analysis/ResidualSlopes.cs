namespace ClusterEma.Analysis;

/// <summary>A parameter's effect on a fit's residuals, from a step to each side.</summary>
/// <param name="Slopes">One for each residual.</param>
/// <param name="Step">As a part of the parameter's size.</param>
/// <param name="Change">The length of the residuals' change in one step.</param>
/// <param name="Gap">The length of the difference between their changes to the two sides.</param>
/// <param name="Rounding">The bend that the rounding or noise of the outputs alone would give.</param>
internal sealed record ResidualSlopes(double[] Slopes, double Step, double Change, double Gap, double Rounding)
{
    // A greater bend shows a kink, coarse rounding or noise.
    private const double MostBend = 0.5;

    /// <summary>The gap as a part of the change. Infinite without any slope.</summary>
    public double Bend => double.IsNaN(Gap / Change) ? double.PositiveInfinity : Gap / Change;

    public bool HasNoEffect => Array.TrueForAll(Slopes, slope => slope == 0);

    public bool IsSmooth => Bend <= MostBend;

    /// <summary>The rest of the bend. Where rounding hides it, it is guessed from the length of the step.</summary>
    public double Curvature => Bend > 1.5 * Rounding ? Math.Sqrt((Bend * Bend) - (Rounding * Rounding)) : Math.Min(Bend, Step);

    /// <summary>About how wrong the slopes are, as a part of them.</summary>
    public double Error => IsSmooth ? (Curvature * Curvature / 6) + (Math.Min(Rounding, Bend) / Math.Sqrt(12)) : double.PositiveInfinity;
}
