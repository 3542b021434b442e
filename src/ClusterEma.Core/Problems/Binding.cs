namespace ClusterEma;

/// <summary>What kind of limit holds a point back.</summary>
public enum BindingKind
{
    /// <summary>An inequality that has no slack left.</summary>
    Inequality,

    /// <summary>An equality.</summary>
    Equality,

    /// <summary>A variable's lower bound.</summary>
    Min,

    /// <summary>A variable's upper bound.</summary>
    Max,
}

/// <summary>A constraint or a bound that holds a point back.</summary>
public sealed record Binding
{
    internal Binding(string name, BindingKind kind, double? price) => (Name, Kind, Price) = (name, kind, price);

    /// <summary>The constraint's, or that of the variable's element.</summary>
    public string Name { get; }

    /// <summary>What it is.</summary>
    public BindingKind Kind { get; }

    /// <summary>
    /// By how much the best value changes for each unit by which the limit is relaxed, or by which an equality's right side is raised.
    /// It holds for small changes, with whole numbers and choices as they are. Null where the limit has no such price of its own.
    /// </summary>
    public double? Price { get; }
}
