namespace ClusterEma;

/// <summary>Whether an objective should be small or large.</summary>
public enum Sense
{
    /// <summary>Smaller is better.</summary>
    Minimize,

    /// <summary>Larger is better.</summary>
    Maximize,
}

/// <summary>One of the objectives of a trade-off.</summary>
public sealed record Goal
{
    /// <summary>The most objectives that a problem may have.</summary>
    internal const int Most = 10;

    internal Goal(string name, Sense sense) =>
        (Name, Sense) = string.IsNullOrWhiteSpace(name) ? throw new InputException("An objective needs a name.") : (name, sense);

    /// <summary>The name under which results show it.</summary>
    public string Name { get; }

    /// <summary>Whether it should be small or large.</summary>
    public Sense Sense { get; }

    /// <summary>What turns its value into a cost, and back.</summary>
    internal double Sign => Sense == Sense.Maximize ? -1 : 1;

    /// <summary>An objective that should be small.</summary>
    public static Goal Minimize(string name) => new(name, Sense.Minimize);

    /// <summary>An objective that should be large.</summary>
    public static Goal Maximize(string name) => new(name, Sense.Maximize);

    /// <exception cref="InputException">They are too few or too many, or two have one name.</exception>
    internal static Goal[] Checked(IEnumerable<Goal> goals) => goals.ToArray() switch
    {
        { Length: < 2 or > Most } all => throw new InputException($"A trade-off has 2 to {Most} objectives, not {all.Length}."),
        var all when all.CountBy(goal => goal.Name).FirstOrDefault(name => name.Value > 1).Key is { } twice =>
            throw new InputException($"The objective '{twice}' is given twice."),
        var all => all,
    };
}
