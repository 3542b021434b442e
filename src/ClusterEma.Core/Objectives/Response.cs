using ClusterEma.Input;

namespace ClusterEma;

/// <summary>
/// What one evaluation gives: the objective's value, and named outputs for constraints to limit, as in
/// <c>new Response(cost) { ["stress"] = stress }</c>.
/// </summary>
/// <param name="value">The objective's value. NaN or an infinity marks a failed evaluation.</param>
public sealed class Response(double value)
{
    private Dictionary<string, double>? _outputs;

    /// <summary>The objective's value.</summary>
    public double Value => value;

    internal Exception? Failure { get; private init; }

    /// <summary>A further output. Those that no constraint names are ignored.</summary>
    /// <exception cref="InputException">It is read but has not been set.</exception>
    public double this[string name]
    {
        get => _outputs is not null && _outputs.TryGetValue(name, out var output)
            ? output
            : throw new InputException($"The response has no output '{name}'.{Spelling.Hint(name, _outputs?.Keys.ToArray() ?? [])}");
        set => (_outputs ??= new(StringComparer.Ordinal))[name] = value;
    }

    /// <summary>A failed evaluation, as if the objective had thrown <paramref name="cause"/> for this point.</summary>
    public static Response Failed(Exception cause)
    {
        ArgumentNullException.ThrowIfNull(cause);
        return new(double.NaN) { Failure = cause };
    }
}
