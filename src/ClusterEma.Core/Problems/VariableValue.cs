namespace ClusterEma;

/// <summary>What a variable or a named value holds at a point.</summary>
public sealed record VariableValue
{
    internal VariableValue(string name, IReadOnlyList<int> shape, IReadOnlyList<double> numbers, IReadOnlyList<string>? labels) =>
        (Name, Shape, Numbers, Labels) = (name, shape, numbers, labels);

    /// <summary>Its name.</summary>
    public string Name { get; }

    /// <summary>Whether it is a vector, even one of length 1, or a matrix.</summary>
    public bool IsVector => Shape.Count > 0;

    /// <summary>See <see cref="Variable.Shape"/>. A matrix has its numbers row by row.</summary>
    public IReadOnlyList<int> Shape { get; }

    /// <summary>Its numbers; for a choice between labels, their indices from 0.</summary>
    public IReadOnlyList<double> Numbers { get; }

    /// <summary>The chosen labels, for a choice between labels.</summary>
    public IReadOnlyList<string>? Labels { get; }

    /// <summary>
    /// For each index, what its values are called: as the rows of the table that counts them, or null where they are just 1, 2 and so
    /// on. Empty where no index has names.
    /// </summary>
    public IReadOnlyList<IReadOnlyList<string>?> IndexNames { get; internal init; } = [];

    /// <summary>Of a permutation, what its items are called; otherwise null.</summary>
    public IReadOnlyList<string>? ItemNames { get; internal init; }

    internal string ElementName(int index) => Model.Shape.ElementName(Name, Shape, index);

    /// <summary>An element's name for reading, such as p[North].</summary>
    internal string Title(int index) => Model.Shape.ElementName(Name, Shape, index, IndexNames);
}
