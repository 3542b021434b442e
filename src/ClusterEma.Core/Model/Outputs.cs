namespace ClusterEma.Model;

/// <summary>Where an evaluator writes: for each point, a row of numbers as an <see cref="OutputLayout"/> describes it.</summary>
internal readonly struct Outputs
{
    private readonly double[] _numbers;
    private readonly Exception?[] _errors;
    private readonly double[][]?[] _named;
    private readonly OutputLayout _layout;
    private readonly int _width;
    private readonly int _first;

    public Outputs(int capacity, OutputLayout layout)
        : this(new double[checked(capacity * layout.Width)], new Exception?[capacity], new double[capacity][][], layout, 0)
    {
    }

    private Outputs(double[] numbers, Exception?[] errors, double[][]?[] named, OutputLayout layout, int first) =>
        (_numbers, _errors, _named, _layout, _width, _first) = (numbers, errors, named, layout, layout.Width, first);

    /// <summary>In the user's sense, also when maximizing.</summary>
    public ref double Value(int point) => ref _numbers[(_first + point) * _width];

    /// <summary>An inequality holds where its number is at most 0, an equality where it is within the tolerance of 0.</summary>
    public Span<double> Constraints(int point) => Row(point).Slice(_layout.FirstConstraint, _layout.Constraints);

    public Span<double> Sizes(int point) => Row(point).Slice(_layout.FirstSize, _layout.Sizes);

    /// <summary>The constraints and all that follows them.</summary>
    public Span<double> AfterObjectives(int point) => Row(point)[_layout.FirstConstraint..];

    /// <summary>
    /// The numbers of each of <see cref="Problem.NamedOutputs"/>, or null where the program gave none. A vector may have any length, so
    /// they are beside the row. They stay on the node that evaluated the point.
    /// </summary>
    public ref double[][]? Named(int point) => ref _named[_first + point];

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

    /// <summary>Hands a point's row, and the cause of its failure, to a place in other outputs.</summary>
    public void MoveTo(int point, in Outputs other, int place)
    {
        other._errors[other._first + place] = TakeError(point);
        Row(point).CopyTo(other.Row(place));
    }

    public Outputs From(int point) => new(_numbers, _errors, _named, _layout, _first + point);
}
