using ClusterEma.Model;

namespace ClusterEma.Problems.Catalogue;

/// <summary>A function of two variables, as it is printed.</summary>
internal sealed class PlaneFunction : ShiftableFunction
{
    private readonly Coordinate _x;
    private readonly Coordinate _y;
    private readonly Func<double, double, double> _function;

    public PlaneFunction(string name, string summary, string source, Coordinate x, Coordinate y, Func<double, double, double> function)
        : base(name, summary, source) =>
        (_x, _y, _function, DefaultDimension, IsScalable) = (x, y, function, 2, false);

    protected override Coordinate At(int index) => index == 0 ? _x : _y;

    protected override Func<Evaluator> Evaluators(double[] origin) => () => new PlaneEvaluator(this, origin);

    // Beyond a bound that holds the optimum the function may go on falling, so there a shift shows its mirror image.
    private static double Place(Coordinate axis, double value, double origin) =>
        origin == axis.Optimum ? value
        : axis.Optimum == axis.Upper ? axis.Optimum - Math.Abs(value - origin)
        : axis.Optimum == axis.Lower ? axis.Optimum + Math.Abs(value - origin)
        : axis.Optimum + (value - origin);

    private sealed class PlaneEvaluator(PlaneFunction plane, double[] origin) : PointEvaluator
    {
        protected override double Evaluate(ReadOnlySpan<double> x, Span<double> constraints, ulong noise) =>
            plane._function(Place(plane._x, x[0], origin[0]), Place(plane._y, x[1], origin[1]));
    }
}
