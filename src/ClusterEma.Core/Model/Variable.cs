using ClusterEma.Input;

namespace ClusterEma;

/// <summary>Which values between its bounds a variable takes.</summary>
internal enum VariableKind
{
    /// <summary>Any value.</summary>
    Continuous,

    /// <summary>Whole numbers.</summary>
    Integer,

    /// <summary>The minimum plus a whole number of steps.</summary>
    Stepped,

    /// <summary>Any value, searched evenly over the orders of magnitude.</summary>
    Log,

    /// <summary>One of a list of numbers or of labels. An objective sees a label as its index, from 0.</summary>
    Choice,

    /// <summary>Whole numbers, searched evenly over the orders of magnitude.</summary>
    LogInteger,

    /// <summary>The numbers from 1 to its count, each once.</summary>
    Permutation,

    /// <summary>Any value, with one bound or none. See <see cref="Model.OpenRange"/>.</summary>
    Unbounded,
}

/// <summary>A named quantity, or a vector or matrix of them, that the search may change. Equal bounds fix it.</summary>
public sealed class Variable
{
    /// <summary>The most numbers that one problem may have.</summary>
    internal const int MostNumbers = 10_000_000;

    /// <summary>Each evaluation of a permutation takes time in proportion, and a search needs thousands for each item.</summary>
    internal const int MostItems = 100_000;

    // Past these, neighbouring values are not all distinct doubles, and sums of differences overflow.
    private const double MostSteps = 1e15;
    private const double LargestBound = 1e300;

    private readonly double[] _min;
    private readonly double[] _max;

    /// <summary>Takes ownership of the arrays. The bounds of a choice are those of its index.</summary>
    internal Variable(string name, VariableKind kind, double[] min, double[] max, bool isVector, double step = 0)
        : this(name, kind, min, max, isVector ? [min.Length] : [], step)
    {
    }

    internal Variable(string name, VariableKind kind, double[] min, double[] max, int[] shape, double step)
    {
        (Name, Kind, _min, _max, Shape) = (name, kind, min, max, shape);
        Step = IsWhole ? 1 : step;
        if (string.IsNullOrWhiteSpace(name))
        {
            throw new InputException("A variable needs a name.");
        }

        if (min.Length != max.Length)
        {
            throw new InputException($"Variable '{name}' has {min.Length} values for min but {max.Length} for max.");
        }

        CheckCount(name, min.Length);
        for (var i = 0; i < min.Length; i++)
        {
            if (Fault(min[i], max[i]) is { } fault)
            {
                throw new InputException($"Variable '{ElementName(i)}': {fault}.");
            }
        }
    }

    /// <summary>The name under which results show it.</summary>
    public string Name { get; }

    /// <summary>Which values it takes.</summary>
    internal VariableKind Kind { get; }

    /// <summary>Whether it is a vector, even one of length 1, or a matrix.</summary>
    public bool IsVector => Shape.Count > 0;

    /// <summary>The length of each index: none for a single value, one for a vector, and rows and columns for a matrix.</summary>
    public IReadOnlyList<int> Shape { get; }

    internal bool IsWhole => Kind is VariableKind.Integer or VariableKind.LogInteger or VariableKind.Permutation;

    internal bool IsOnLogScale => Kind is VariableKind.Log or VariableKind.LogInteger;

    /// <summary>How many numbers it holds.</summary>
    public int Count => _min.Length;

    internal ReadOnlySpan<double> Min => _min;

    internal ReadOnlySpan<double> Max => _max;

    internal double Step { get; }

    internal bool IsReal => Kind is VariableKind.Continuous or VariableKind.Log or VariableKind.Unbounded;

    /// <summary>Where its user would begin, if they have said.</summary>
    internal double[]? Starts { get; private set; }

    /// <summary>The options of a choice between labels.</summary>
    internal string[]? Labels { get; private init; }

    /// <summary>The options of a choice between numbers.</summary>
    internal double[]? Numbers { get; private init; }

    /// <summary>Any value from <paramref name="min"/> to <paramref name="max"/>.</summary>
    public static Variable Continuous(string name, double min, double max) => new(name, VariableKind.Continuous, [min], [max], false);

    /// <summary>Any value, or any on one side of a bound. The search takes its scale from <paramref name="start"/>.</summary>
    public static Variable Unbounded(
        string name, double start, double min = double.NegativeInfinity, double max = double.PositiveInfinity) =>
        new Variable(name, VariableKind.Unbounded, [min], [max], false).StartingAt(start);

    /// <summary>A whole number from <paramref name="min"/> to <paramref name="max"/>.</summary>
    public static Variable Integer(string name, long min, long max) => new(name, VariableKind.Integer, [min], [max], false);

    /// <summary><paramref name="min"/> plus a whole number of steps, up to <paramref name="max"/>.</summary>
    public static Variable Stepped(string name, double min, double max, double step) =>
        new(name, VariableKind.Stepped, [min], [max], false, step);

    /// <summary>A positive value whose order of magnitude is unknown.</summary>
    public static Variable Log(string name, double min, double max) => new(name, VariableKind.Log, [min], [max], false);

    /// <summary>A whole number from 1 up, whose order of magnitude is unknown.</summary>
    public static Variable LogInteger(string name, long min, long max) => new(name, VariableKind.LogInteger, [min], [max], false);

    /// <summary>An ordering: a vector of the numbers from 1 to <paramref name="count"/>, each once.</summary>
    public static Variable Permutation(string name, int count) => count is >= 1 and <= MostItems
        ? new(name, VariableKind.Permutation, [.. Enumerable.Repeat(1.0, count)], [.. Enumerable.Repeat((double)count, count)], true)
        : throw new InputException($"Variable '{name}' is a permutation of {count} items; it needs 1 to {MostItems}.");

    /// <summary>One of the labels. An objective sees its index, from 0.</summary>
    public static Variable Choice(string name, params string[] labels) =>
        new(name, VariableKind.Choice, [0], [LastOption(name, labels)], false) { Labels = [.. labels] };

    /// <summary>One of the numbers.</summary>
    public static Variable Choice(string name, params double[] numbers) =>
        numbers.All(double.IsFinite)
            ? new(name, VariableKind.Choice, [0], [LastOption(name, numbers)], false) { Numbers = [.. numbers] }
            : throw new InputException($"Variable '{name}': every choice must be a finite number.");

    /// <summary>A vector of continuous values, each with its own bounds.</summary>
    public static Variable Vector(string name, ReadOnlySpan<double> min, ReadOnlySpan<double> max) =>
        new(name, VariableKind.Continuous, min.ToArray(), max.ToArray(), true);

    /// <summary>A vector of <paramref name="count"/> values like this single one.</summary>
    public Variable Repeat(int count) => Shaped([count]);

    /// <summary>A matrix of values like this single one. Its numbers stand row by row.</summary>
    public Variable Repeat(int rows, int columns) => Shaped([rows, columns]);

    /// <summary>
    /// This variable with a value at which runs begin, or one for each element. A label is its index. Variables without one begin at
    /// random, and <see cref="RunOptions.StartingPoints"/> take the place of them all.
    /// </summary>
    /// <exception cref="InputException">The variable cannot take these values.</exception>
    public Variable StartingAt(params IEnumerable<double> values)
    {
        var copy = (Variable)MemberwiseClone();
        copy.Starts = values.ToArray() switch
        {
            [var each] => [.. Enumerable.Repeat(each, Count)],
            var all when all.Length == Count => all,
            var all => throw new InputException($"Variable '{Name}' has {Count} values, but its start has {all.Length}."),
        };
        foreach (var (i, start) in copy.Starts.Index())
        {
            if ((Math.Abs(start) <= LargestBound ? new Model.Axis(copy, i).Fault(start) : "is not a finite number") is { } fault)
            {
                throw new InputException($"The start {ElementName(i)} = {Quantities.Text(start)} {fault}.");
            }
        }

        return Clash(copy.Starts) is { } clash ? throw new InputException($"In the start, {clash}.") : copy;
    }

    internal Variable Shaped(int[] shape)
    {
        if (IsVector)
        {
            throw new InputException($"Variable '{Name}' is a vector already.");
        }

        Array.ForEach(shape, length => CheckCount(Name, length));
        var count = CheckCount(Name, shape.Aggregate(1.0, (product, length) => product * length));
        AvailableMemory.CheckVariables(count, Kind == VariableKind.Continuous);
        return new(Name, Kind, [.. Enumerable.Repeat(_min[0], count)], [.. Enumerable.Repeat(_max[0], count)], shape, Step)
        {
            Labels = Labels,
            Numbers = Numbers,
            Starts = Starts is null ? null : [.. Enumerable.Repeat(Starts[0], count)],
        };
    }

    internal string ElementName(int index) => Model.Shape.ElementName(Name, Shape, index);

    /// <summary>Why these values, each of which it can take, are not possible together. Null where they are.</summary>
    internal string? Clash(ReadOnlySpan<double> values)
    {
        var places = Kind == VariableKind.Permutation ? new int[Count] : [];
        for (var i = 0; i < places.Length; i++)
        {
            ref var earlier = ref places[(int)Math.Round(values[i]) - 1];
            if (earlier > 0)
            {
                return $"{ElementName(earlier - 1)} and {ElementName(i)} are both {Quantities.Text(values[i])}, "
                    + $"but a permutation has each of 1 to {Count} once";
            }

            earlier = i + 1;
        }

        return null;
    }

    private static int CheckCount(string name, double count) => count is >= 1 and <= MostNumbers
        ? (int)count
        : throw new InputException(FormattableString.Invariant($"Variable '{name}' has {count:F0} values; it needs 1 to {MostNumbers}."));

    private static int LastOption<T>(string name, T[] options) =>
        options.Length == 0 ? throw new InputException($"Variable '{name}' needs at least one choice.")
        : options.Distinct().Count() < options.Length ? throw new InputException($"Variable '{name}' lists a choice twice.")
        : options.Length - 1;

    private string? Fault(double min, double max) => Kind switch
    {
        VariableKind.Unbounded => min < max ? null : $"min {Quantities.Text(min)} is not below max {Quantities.Text(max)}",
        _ when !(Math.Abs(min) <= LargestBound && Math.Abs(max) <= LargestBound) =>
            $"min {Quantities.Text(min)} and max {Quantities.Text(max)} must be finite, within ±1e300",
        _ when min > max => $"min {Quantities.Text(min)} is above max {Quantities.Text(max)}",
        VariableKind.Log or VariableKind.LogInteger when min <= 0 => $"a log scale needs min above 0, not {Quantities.Text(min)}",
        VariableKind.Integer or VariableKind.LogInteger when Math.Ceiling(min) > max =>
            $"there is no whole number from {Quantities.Text(min)} to {Quantities.Text(max)}",
        VariableKind.Stepped when !(Step > 0 && Step <= LargestBound) => $"step must be above 0 and finite, not {Quantities.Text(Step)}",
        not VariableKind.Choice when Step > 0 && Math.Max(Math.Abs(min), Math.Abs(max)) / Step > MostSteps =>
            $"its bounds lie more than 1e15 steps of {Quantities.Text(Step)} from 0",
        _ => null,
    };
}
