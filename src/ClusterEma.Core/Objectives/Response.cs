using ClusterEma.Input;
using ClusterEma.Model;

namespace ClusterEma;

/// <summary>
/// What one evaluation gives: the objective's value, and named outputs for constraints to limit, as in
/// <c>new Response(cost) { ["stress"] = stress }</c>.
/// </summary>
/// <param name="value">The objective's value. NaN or an infinity marks a failed evaluation.</param>
public sealed class Response(double value)
{
    private Dictionary<string, double>? _outputs;

    /// <summary>The values of a trade-off's objectives, in the order of its <see cref="Problem.Goals"/>.</summary>
    public Response(double first, double second, params IEnumerable<double> others)
        : this(first) => Further = [second, .. others];

    /// <summary>The objective's value. With several, the first.</summary>
    public double Value => value;

    internal double[] Further { get; } = [];

    internal double[]? Residuals { get; private init; }

    internal OutputValues? Named => _outputs is null ? null : new([.. _outputs.Keys], [.. _outputs.Values.Select(one => new[] { one })]);

    internal Exception? Failure { get; private init; }

    /// <summary>A named output. Constraints may limit it, and <see cref="Solution.Outputs"/> shows it.</summary>
    /// <exception cref="InputException">It is read but has not been set.</exception>
    public double this[string name]
    {
        get => _outputs is not null && _outputs.TryGetValue(name, out var output)
            ? output
            : throw new InputException($"The response has no output '{name}'.{Spelling.Hint(name, _outputs?.Keys.ToArray() ?? [])}");
        set => (_outputs ??= new(StringComparer.Ordinal))[name] = value;
    }

    /// <summary>The residuals of a fit. The value is the sum of their squares.</summary>
    public static Response OfResiduals(IEnumerable<double> residuals)
    {
        double[] all = [.. residuals];
        return new(all.Sum(residual => residual * residual)) { Residuals = all };
    }

    /// <summary>A failed evaluation, as if the objective had thrown <paramref name="cause"/> for this point.</summary>
    public static Response Failed(Exception cause)
    {
        ArgumentNullException.ThrowIfNull(cause);
        return new(double.NaN) { Failure = cause };
    }

    /// <summary>Residuals may be left out, since formulas can supply them and no search depends on them.</summary>
    /// <exception cref="InputException">It has other numbers than such a row.</exception>
    internal void CheckAgainst(OutputLayout layout)
    {
        if (double.IsFinite(value) && Further.Length + 1 != layout.Objectives)
        {
            throw new InputException(
                $"The problem has {layout.Objectives} objectives, and the response has values for {Further.Length + 1}.");
        }

        if (Residuals is { Length: var count } && layout.Residuals > 0 && count != layout.Residuals)
        {
            throw new InputException($"The fit has {layout.Residuals} observations, and the response has {count} residuals.");
        }
    }
}
