using ClusterEma.Input;

namespace ClusterEma.Problems.Formulas;

internal enum Storage
{
    /// <summary>Among the point's values.</summary>
    Point,

    /// <summary>In the evaluator's own memory, filled once per evaluation.</summary>
    Memory,

    /// <summary>In <see cref="Symbol.Numbers"/>, known when loading.</summary>
    Constant,
}

/// <summary>The valid values of one index.</summary>
internal sealed record Extent(long First, int Count)
{
    public long Last => First + Count - 1;

    public bool Holds(double index) => double.IsInteger(index) && index >= First && index <= Last;

    public string Fault(string name, double index) =>
        $"Index {Quantities.Text(index)} of '{name}' is {(double.IsInteger(index) ? $"outside {First}..{Last}" : "not a whole number")}";
}

/// <summary>What a name stands for: a number, or with extents a vector or matrix, stored row by row from an offset.</summary>
internal sealed record Symbol(string Name, Storage Storage, int Offset, Extent[] Extents)
{
    public double[] Numbers { get; private init; } = [];

    public int Count => Extents.Aggregate(1, (count, extent) => count * extent.Count);

    /// <summary>The options of a choice between labels, whose values are positions in this list.</summary>
    public string[]? Labels { get; init; }

    /// <summary>Set for an output of the user's code. As a vector it has no extents, since its length is not known when loading.</summary>
    public CodeOutput? Output { get; init; }

    /// <summary>Set where some of a table's numbers are missing, and NaN. It explains the one at a position.</summary>
    public Func<int, InputException>? Gap { get; init; }

    /// <summary>Refuses a table's column or matrix that lacks a number.</summary>
    public Symbol Complete() => Gap is null ? this : throw Gap(Array.FindIndex(Numbers, double.IsNaN));

    public static Symbol Constant(string name, double[] numbers, params Extent[] extents) =>
        new(name, Storage.Constant, 0, extents) { Numbers = numbers };
}
