namespace ClusterEma.Problems.Formulas;

/// <summary>A bound <c>observed ~ model</c>. Its lets hold the observations, the model's values and the sigmas.</summary>
internal sealed record FitFormula(Symbol[] Lets, Formula Formula);
