using ClusterEma.Input;

namespace ClusterEma.Model;

/// <summary>
/// The codec between an algorithm's box and the user's values. Values are every number of every variable, in order;
/// the box leaves out the fixed ones.
/// </summary>
internal sealed class SearchSpace
{
    private readonly Axis[] _axes = [];
    private readonly int[] _places = [];
    private readonly double[] _fixedValues = [];

    // The coordinates that decode one by one, and so are no keys of a permutation.
    private readonly int[] _plain = [];

    public SearchSpace(IEnumerable<Variable> variables)
    {
        Variables = [.. variables];
        Check(Variables);
        ValueCount = Variables.Sum(variable => variable.Count);
        IsIdentity = Variables.All(variable => variable.Kind == VariableKind.Continuous) && !AllAxes().Any(axis => axis.IsFixed);
        AvailableMemory.CheckSearchSpace(ValueCount, IsIdentity);
        if (!IsIdentity)
        {
            _axes = [.. AllAxes().Where(axis => !axis.IsFixed)];
            _places = [.. AllAxes().Index().Where(axis => !axis.Item.IsFixed).Select(axis => axis.Index)];
            _fixedValues = [.. AllAxes().Select(axis => axis.Decode(axis.Lower))];
        }

        // With every variable fixed, the box keeps one coordinate that changes nothing, so no algorithm meets an empty box.
        var free = IsIdentity ? AllAxes() : _axes;
        Box = free.Any()
            ? new Box([.. free.Select(axis => axis.Lower)], [.. free.Select(axis => axis.Upper)], [.. _axes.Select(axis => axis.Step)])
            {
                Choices = Enumerable.Range(0, _axes.Length).Where(i => _axes[i].IsChoice).ToHashSet(),
                LogGrids = Enumerable.Range(0, _axes.Length).Where(i => _axes[i].IsLogGrid).ToHashSet(),
                Orderings = [.. Orderings()],
                OpenRanges =
                    _axes.Index().Where(axis => axis.Item.Open is not null).ToDictionary(axis => axis.Index, axis => axis.Item.Open!),
            }
            : new Box([0], [1]);
        _plain = _axes.Length == 0 ? [] : [.. Box.OutsideOrderings];
    }

    public IReadOnlyList<Variable> Variables { get; }

    public int ValueCount { get; }

    public Box Box { get; }

    public Layout Layout => field ??= new(Variables.Select(variable => (variable.Name, variable.Shape, variable.Count)));

    /// <summary>Whether coordinates are the values themselves, so that decoding can be skipped.</summary>
    public bool IsIdentity { get; }

    public void Decode(ReadOnlySpan<double> point, Span<double> values)
    {
        (IsIdentity ? point[..ValueCount] : _fixedValues).CopyTo(values);
        foreach (var i in _plain)
        {
            values[_places[i]] = _axes[i].Decode(point[i]);
        }

        foreach (var ordering in Box.Orderings)
        {
            ordering.Decode(point, values[_places[ordering.First]..]);
        }
    }

    public double[] Decode(ReadOnlySpan<double> point)
    {
        var values = new double[ValueCount];
        Decode(point, values);
        return values;
    }

    /// <summary>Each of a point's values, in order: its place among them, its variable, and its element of that.</summary>
    public IEnumerable<(int Place, Variable Variable, int Element)> Elements() => Variables
        .SelectMany(variable => Enumerable.Range(0, variable.Count).Select(i => (variable, i)))
        .Select((one, place) => (place, one.variable, one.i));

    /// <summary>The name and the value that one coordinate stands for. Null where every variable is fixed.</summary>
    public (string Name, double Value)? ValueAt(int index, double coordinate)
    {
        if (!IsIdentity && _axes.Length == 0)
        {
            return null;
        }

        var (place, variable) = (IsIdentity ? index : _places[index], 0);
        while (place >= Variables[variable].Count)
        {
            place -= Variables[variable++].Count;
        }

        return (Variables[variable].ElementName(place), IsIdentity ? coordinate : _axes[index].Decode(coordinate));
    }

    /// <summary>The point of the box for values that <see cref="Validate"/> accepts.</summary>
    public double[] Encode(double[] values)
    {
        double[] point =
            IsIdentity ? [.. values] : _axes.Length == 0 ? [0] : [.. _axes.Select((axis, i) => axis.Encode(values[_places[i]]))];
        foreach (var ordering in Box.Orderings)
        {
            ordering.Encode(values.AsSpan(_places[ordering.First]), point);
        }

        return point;
    }

    /// <summary>Names the first value that is outside its bounds or off its grid, or that a permutation has twice.</summary>
    public void Validate(ReadOnlySpan<double> values)
    {
        if (values.Length != ValueCount)
        {
            throw new InputException($"The point has {values.Length} values, but the problem has {ValueCount}.");
        }

        foreach (var variable in Variables)
        {
            for (var i = 0; i < variable.Count; i++)
            {
                if (new Axis(variable, i).Fault(values[i]) is { } fault)
                {
                    throw new InputException($"{variable.ElementName(i)} = {Quantities.Text(values[i])} {fault}.");
                }
            }

            values = variable.Clash(values) is { } clash ? throw new InputException($"{clash}.") : values[variable.Count..];
        }
    }

    /// <summary>The first <see cref="Variable.Clash"/> among a point's values, or null.</summary>
    public string? Clash(ReadOnlySpan<double> values)
    {
        foreach (var variable in Variables)
        {
            if (variable.Clash(values) is { } clash)
            {
                return clash;
            }

            values = values[variable.Count..];
        }

        return null;
    }

    private static void Check(IReadOnlyList<Variable> variables)
    {
        var count = variables.Sum(variable => (long)variable.Count);
        if (count is < 1 or > Variable.MostNumbers)
        {
            throw new InputException($"The problem has {count} variables; it needs 1 to {Variable.MostNumbers}.");
        }

        if (variables.GroupBy(variable => variable.Name).FirstOrDefault(group => group.Count() > 1) is { } twice)
        {
            throw new InputException($"Two variables are named '{twice.Key}'.");
        }
    }

    private IEnumerable<Ordering> Orderings()
    {
        var place = 0;
        foreach (var variable in Variables)
        {
            if (variable is { Kind: VariableKind.Permutation, Count: > 1 })
            {
                yield return new(Array.BinarySearch(_places, place), variable.Count);
            }

            place += variable.Count;
        }
    }

    private IEnumerable<Axis> AllAxes() =>
        Variables.SelectMany(variable => Enumerable.Range(0, variable.Count).Select(i => new Axis(variable, i)));
}
