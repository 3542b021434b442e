namespace ClusterEma.Model;

/// <summary>Takes points of the box, and hands the user's values to the problem's own evaluator.</summary>
internal sealed class DecodingEvaluator : Evaluator
{
    private const int MostBufferedValues = 1 << 20;

    private readonly SearchSpace _space;
    private readonly Evaluator _inner;
    private double[] _values = [];
    private int[] _rows = [];

    public DecodingEvaluator(SearchSpace space, Evaluator inner) => (_space, _inner) = (space, inner);

    /// <summary>Whether a batch is passed on in one piece, however large.</summary>
    public bool IsWhole { get; init; }

    public override void Evaluate(in Points points, in Outputs outputs)
    {
        if (points.AreValues)
        {
            _inner.Evaluate(points, outputs);
            return;
        }

        var width = _space.ValueCount;
        var capacity = Math.Clamp((IsWhole ? Array.MaxLength : MostBufferedValues) / width, 1, Math.Max(1, points.Count));
        if (_rows.Length < capacity)
        {
            (_values, _rows) = (new double[capacity * width], [.. Enumerable.Range(0, capacity)]);
        }

        for (var first = 0; first < points.Count; first += capacity)
        {
            var count = Math.Min(capacity, points.Count - first);
            for (var i = 0; i < count; i++)
            {
                _space.Decode(points[first + i], _values.AsSpan(i * width, width));
            }

            var values = new Points(_values, width, width, new(_rows, 0, count))
            {
                NoiseSeed = points.NoiseSeed,
                Serial = points.Serial + first,
            };
            _inner.Evaluate(values, outputs.From(first));
        }
    }

    public override void Dispose()
    {
        _inner.Dispose();
        base.Dispose();
    }
}
