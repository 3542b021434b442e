using ClusterEma.Input;

namespace ClusterEma.Model;

/// <summary>
/// One number of a variable, and its coordinate in an algorithm's box. Coordinates are in the user's units, apart from logarithms and
/// the indices of choices. Every value of a grid owns an equally wide cell, the first and the last included.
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
        if (variable.Kind == VariableKind.Integer)
        {
            (_min, _max) = (Math.Ceiling(_min), Math.Floor(_max));
        }

        if (Step > 0)
        {
            _lastStep = Math.Floor(((_max - _min) / Step) + GridSlack);
            _decimalScale = DecimalScale(_min, _max, Step);
        }
    }

    /// <summary>The distance between neighbouring grid values in the box, or 0 off a grid.</summary>
    public double Step => _variable.Kind == VariableKind.Choice ? 1 : _variable.Step;

    public bool IsChoice => _variable.Kind == VariableKind.Choice;

    public bool IsFixed => Step > 0 ? _lastStep == 0 : _min == _max;

    public double Lower => _variable.Kind == VariableKind.Log ? Math.Log(_min) : _min - (Step / 2);

    public double Upper => _variable.Kind == VariableKind.Log ? Math.Log(_max) : Step > 0 ? _min + ((_lastStep + 0.5) * Step) : _max;

    public double Decode(double coordinate)
    {
        switch (_variable.Kind)
        {
            case VariableKind.Continuous:
                return coordinate;
            case VariableKind.Log:
                return Math.Clamp(Math.Exp(coordinate), _min, _max);
            default:
                var steps = Math.Clamp(Math.Floor(((coordinate - _min) / Step) + 0.5), 0, _lastStep);
                var value = _min + (steps * Step);
                value = _decimalScale > 1 ? Math.Round(value * _decimalScale) / _decimalScale : value;
                return _variable.Numbers is { } numbers ? numbers[(int)steps] : Math.Min(value + 0.0, _max);
        }
    }

    public double Encode(double value) =>
        _variable.Kind == VariableKind.Log ? Math.Log(value) : _variable.Numbers is { } numbers ? Array.IndexOf(numbers, value) : value;

    /// <summary>Why the variable cannot take this value, or null.</summary>
    public string? Fault(double value)
    {
        if (_variable.Numbers is { } numbers)
        {
            return numbers.Contains(value) ? null : $"is not one of {string.Join(", ", numbers.Select(Quantities.Text))}";
        }

        if (!(value >= _min && value <= _max))
        {
            return $"is outside {Quantities.Text(_min)} to {Quantities.Text(_max)}";
        }

        return Step > 0 && Math.Abs(Decode(value) - value) > GridSlack * Step
            ? $"is not on the grid; the nearest value is {Quantities.Text(Decode(value))}"
            : null;
    }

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
