namespace ClusterEma;

/// <summary>
/// How well a fit's data determine its parameters. The errors follow from the residuals' slopes at the best point and from their scatter,
/// so they assume a model that is right, and nearly linear within them. An element of a vector has a name such as <c>b[2]</c>.
/// </summary>
public sealed record FitSummary
{
    internal FitSummary()
    {
    }

    /// <summary>Of every continuous parameter that is not fixed. Null unless all have one: see <see cref="Reason"/>.</summary>
    public IReadOnlyDictionary<string, double>? StandardErrors => Reason is null ? KnownErrors : null;

    /// <summary>Why some or all parameters have no standard error; null where all have one.</summary>
    public string? Reason { get; internal init; }

    /// <summary>The standard errors that there are. Parameters on a bound count as fixed.</summary>
    public IReadOnlyDictionary<string, double> KnownErrors { get; internal init; } = new Dictionary<string, double>();

    /// <summary>Between the parameters of <see cref="KnownErrors"/>, in rows and columns of that order.</summary>
    public IReadOnlyList<IReadOnlyList<double>> Correlations { get; internal init; } = [];

    /// <summary>The root of the sum of squares over the degrees of freedom. NaN without any.</summary>
    public double ResidualDeviation { get; internal init; }

    /// <summary>The observations less the parameters that they determine.</summary>
    public int DegreesOfFreedom { get; internal init; }
}
