using ClusterEma.Input;
using ClusterEma.Model;

namespace ClusterEma;

/// <summary>What a constraint demands of a number.</summary>
public sealed class Limit
{
    private readonly double _bound;
    private readonly bool _isFloor;

    private Limit(double bound, bool isFloor = false, bool isEquality = false) =>
        (_bound, _isFloor, IsEquality) = double.IsFinite(bound)
            ? (bound, isFloor, isEquality)
            : throw new InputException($"A limit must be a finite number, not {Quantities.Text(bound)}.");

    internal bool IsEquality { get; }

    internal double Size => IsEquality ? Constraint.SizeOf(_bound) : 1;

    /// <summary>The number may not be above <paramref name="bound"/>.</summary>
    public static Limit AtMost(double bound) => new(bound);

    /// <summary>The number may not be below <paramref name="bound"/>.</summary>
    public static Limit AtLeast(double bound) => new(bound, isFloor: true);

    /// <summary>The number must be within the problem's <see cref="Problem.Tolerance"/> of <paramref name="value"/>.</summary>
    public static Limit EqualTo(double value) => new(value, isEquality: true);

    internal bool IsOpposite(Limit other) => !IsEquality && !other.IsEquality && _isFloor != other._isFloor;

    internal double Excess(double number) => _isFloor ? _bound - number : number - _bound;
}
