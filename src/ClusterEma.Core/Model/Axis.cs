using ClusterEma.Input;

namespace ClusterEma.Model;

/// <summary>
/// One number of a variable, and its coordinate in an algorithm's box. Coordinates are in the user's units, apart from logarithms, open
/// ranges and the indices of choices. Every value of a grid owns an equally wide cell, the first and the last included.
/// </summary>
internal readonly struct Axis
{
    // Lets 0.3 count as the third step of 0.1, although the quotient of the doubles is just under 3.
    private const double GridSlack = 1e-9;

    private readonly Variable _variable;
    private readonly double _min;
    private readonly double _max;
    private readonly double _lastStep;
    private readonly double _decimalScale;

    public Axis(Variable variable, int element)
    {
        (_variable, _min, _max) = (variable, variable.Min[element], variable.Max[element]);
        if (variable.Kind == VariableKind.Unbounded)
        {
            Open = new OpenRange(variable.Starts![element], _min, _max);
            (_min, _max) = (Open.Min, Open.Max);
        }

        if (variable.IsWhole)
        {
            (_min, _max) = (Math.Ceiling(_min), Math.Floor(_max));
        }

        if (Spacing > 0)
        {
            _lastStep = Math.Floor(((_max - _min) / Spacing) + GridSlack);
            _decimalScale = DecimalScale(_min, _max, Spacing);
        }
    }

    /// <summary>The distance between neighbouring grid values in the box, on a log scale the least one, or 0 off a grid.</summary>
    public double Step => IsLogGrid ? 1 / _max : Spacing;

    /// <summary>Null unless the variable lacks a bound.</summary>
    public OpenRange? Open { get; }

    public bool IsChoice => _variable.Kind == VariableKind.Choice;

    public bool IsLogGrid => _variable.Kind == VariableKind.LogInteger;

    public bool IsFixed => Spacing > 0 ? _lastStep == 0 : _min == _max;

    public double Lower => Scaled(_min - (Spacing / 2));

    public double Upper => Scaled(Spacing > 0 ? _min + ((_lastStep + 0.5) * Spacing) : _max);

    // Between neighbouring values.
    private double Spacing => IsChoice ? 1 : _variable.Step;

    /// <summary>For a permutation, see <see cref="Ordering"/> instead.</summary>
    public double Decode(double coordinate)
    {
        switch (_variable.Kind)
        {
            case VariableKind.Continuous:
                return coordinate;
            case VariableKind.Unbounded:
                return Open!.Decode(coordinate);
            case VariableKind.Log:
                return Math.Clamp(Math.Exp(coordinate), _min, _max);
            case VariableKind.LogInteger:
                return Math.Clamp(Math.Round(Math.Exp(coordinate)), _min, _max);
            default:
                var steps = Math.Clamp(Math.Floor(((coordinate - _min) / Spacing) + 0.5), 0, _lastStep);
                var value = _min + (steps * Spacing);
                value = _decimalScale > 1 ? Math.Round(value * _decimalScale) / _decimalScale : value;
                return _variable.Numbers is { } numbers ? numbers[(int)steps] : Math.Min(value + 0.0, _max);
        }
    }

    public double Encode(double value) => _variable.Numbers is { } numbers ? Array.IndexOf(numbers, value) : Scaled(value);

    /// <summary>Why the variable cannot take this value, or null.</summary>
    public string? Fault(double value)
    {
        if (_variable.Numbers is { } numbers)
        {
            return numbers.Contains(value) ? null : $"is not one of {string.Join(", ", numbers.Select(Quantities.Text))}";
        }

        if (!(value >= _min && value <= _max))
        {
            return Open is null ? $"is outside {Quantities.Text(_min)} to {Quantities.Text(_max)}"
                : value < _min ? $"is below {Quantities.Text(_min)}"
                : $"is not at most {Quantities.Text(_max)}";
        }

        // A formula compares and indexes by an item, so that must be exact.
        var nearest = IsLogGrid ? Math.Round(value) : Spacing > 0 ? Decode(value) : value;
        return Math.Abs(nearest - value) > (_variable.Kind == VariableKind.Permutation ? 0 : GridSlack * Spacing)
            ? $"is not on the grid; the nearest value is {Quantities.Text(nearest)}"
            : null;
    }

    private double Scaled(double value) => _variable.IsOnLogScale ? Math.Log(value) : Open?.Encode(value) ?? value;

    // The power of ten that makes a decimal grid whole, so that its values are the decimals that the user would write.
    private static double DecimalScale(double min, double max, double step)
    {
        for (var scale = 1.0; scale <= 1e22 && Math.Max(Math.Abs(min), Math.Abs(max)) * scale < 1e14; scale *= 10)
        {
            if (Math.Round(min * scale) / scale == min && Math.Round(step * scale) / scale == step)
            {
                return scale;
            }
        }

        return 1;
    }
}
