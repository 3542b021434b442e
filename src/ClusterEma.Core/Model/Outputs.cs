namespace ClusterEma.Model;

/// <summary>Where an evaluator writes: for each point, a row of numbers as an <see cref="OutputLayout"/> describes it.</summary>
internal readonly struct Outputs
{
    private readonly double[] _numbers;
    private readonly Exception?[] _errors;
    private readonly OutputValues?[] _named;
    private readonly OutputLayout _layout;
    private readonly int _width;
    private readonly int _first;

    public Outputs(int capacity, OutputLayout layout)
        : this(new double[checked(capacity * layout.Width)], new Exception?[capacity], new OutputValues?[capacity], layout, 0)
    {
    }

    private Outputs(double[] numbers, Exception?[] errors, OutputValues?[] named, OutputLayout layout, int first) =>
        (_numbers, _errors, _named, _layout, _width, _first) = (numbers, errors, named, layout, layout.Width, first);

    public OutputLayout Layout => _layout;

    /// <summary>In the user's sense, also when maximizing.</summary>
    public ref double Value(int point) => ref _numbers[(_first + point) * _width];

    /// <summary>An inequality holds where its number is at most 0, an equality where it is within the tolerance of 0.</summary>
    public Span<double> Constraints(int point) => Row(point).Slice(_layout.FirstConstraint, _layout.Constraints);

    public Span<double> Sizes(int point) => Row(point).Slice(_layout.FirstSize, _layout.Sizes);

    public Span<double> Residuals(int point) => Row(point).Slice(_layout.FirstResidual, _layout.Residuals);

    /// <summary>All but the first objective. Where that is the only one, it begins with the constraints.</summary>
    public Span<double> AfterValue(int point) => Row(point)[1..];

    /// <summary>Null where the user's code gave none. A vector may have any length, so they are beside the row.</summary>
    public ref OutputValues? Named(int point) => ref _named[_first + point];

    /// <summary>The named outputs, unless they are too many to travel with their point.</summary>
    public OutputValues? Kept(int point) => Named(point) is { Count: <= OutputValues.MostKept } named ? named : null;

    public Span<double> Row(int point) => Rows(point, 1);

    public Span<double> Rows(int point, int count) => _numbers.AsSpan((_first + point) * _width, count * _width);

    public void Fail(int point, Exception cause)
    {
        Row(point).Fill(double.NaN);
        _errors[_first + point] = cause;
    }

    /// <summary>The cause given to <see cref="Fail"/>, once.</summary>
    public Exception? TakeError(int point) => Interlocked.Exchange(ref _errors[_first + point], null);

    public Exception? ErrorAt(int point) => _errors[_first + point];

    /// <summary>Hands a point's row, its named outputs and the cause of its failure, to a place in other outputs.</summary>
    public void MoveTo(int point, in Outputs other, int place)
    {
        other._errors[other._first + place] = TakeError(point);
        other.Named(place) = Named(point);
        Row(point).CopyTo(other.Row(place));
    }

    public Outputs From(int point) => new(_numbers, _errors, _named, _layout, _first + point);
}
