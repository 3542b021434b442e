namespace ClusterEma.Model;

/// <summary>The sum that is due at a point of the box. Threads share it, and it never calls the objective.</summary>
internal delegate double Demand(ReadOnlySpan<double> point);

/// <summary>
/// The box's <paramref name="Count"/> coordinates from <paramref name="First"/> on must sum to <paramref name="Demand"/>, which may
/// change with the point, but more slowly than the sum does. The problem states the same as an equality constraint.
/// </summary>
internal sealed record Total(int First, int Count, Demand Demand)
{
    /// <summary>
    /// A vector's elements from <paramref name="start"/> to before <paramref name="end"/> sum to <paramref name="amount"/>.
    /// Null unless they are continuous and some are free.
    /// </summary>
    public static Total? Constant(IReadOnlyList<Variable> variables, string name, int start, int end, double amount)
    {
        var vector = variables.First(variable => variable.Name == name);
        var count = Free(vector, start, end);
        if (vector.Kind != VariableKind.Continuous || count == 0 || !double.IsFinite(amount))
        {
            return null;
        }

        // The box leaves out fixed values.
        var first = variables.TakeWhile(other => other != vector).Sum(other => Free(other, 0, other.Count)) + Free(vector, 0, start);
        var rest = amount - Enumerable.Range(start, end - start).Where(i => new Axis(vector, i).IsFixed).Sum(i => vector.Min[i]);
        return new Total(first, count, _ => rest);
    }

    private static int Free(Variable variable, int start, int end) =>
        Enumerable.Range(start, Math.Max(0, end - start)).Count(i => !new Axis(variable, i).IsFixed);
}
