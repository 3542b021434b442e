namespace ClusterEma.Analysis;

/// <summary>A parameter's effect on a fit's residuals, from a step to each side.</summary>
/// <param name="Slopes">One for each residual.</param>
/// <param name="Bend">The difference between the two chords, as a part of the slopes. Infinite without any slope.</param>
/// <param name="Rounding">The bend that the rounding of the outputs alone would give.</param>
/// <param name="Step">As a part of the parameter's size.</param>
internal sealed record ResidualSlopes(double[] Slopes, double Bend, double Rounding, double Step)
{
    // A greater bend shows a kink, coarse rounding or noise.
    private const double MostBend = 0.5;

    public bool HasNoEffect => Array.TrueForAll(Slopes, slope => slope == 0);

    public bool IsSmooth => Bend <= MostBend;

    /// <summary>The rest of the bend. Where rounding hides it, it is guessed from the length of the step.</summary>
    public double Curvature => Bend > 1.5 * Rounding ? Math.Sqrt((Bend * Bend) - (Rounding * Rounding)) : Math.Min(Bend, Step);

    /// <summary>About how wrong the slopes are, as a part of them.</summary>
    public double Error => IsSmooth ? (Curvature * Curvature / 6) + (Math.Min(Rounding, Bend) / Math.Sqrt(12)) : double.PositiveInfinity;
}
