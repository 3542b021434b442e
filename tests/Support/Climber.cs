namespace ClusterEma.Tests;

/// <summary>A custom algorithm that uses every part of the public contract.</summary>
internal sealed class Climber(SearchContext context) : SearchAlgorithm
{
    private ScoredPoint _best = new(context.Lower, double.PositiveInfinity, double.PositiveInfinity);

    public List<ScoredPoint> Welcomed { get; } = [];

    public override IEnumerable<double[]> Ask() => Enumerable.Range(0, context.Random.Next(3, 9)).Select(_ =>
    {
        var reach = Math.Pow(10, -context.Random.NextInt64(5));
        return _best.Coordinates.Select((x, i) => x + (reach * (context.Upper[i] - context.Lower[i]) * Offset())).ToArray();
    });

    public override void Tell(IReadOnlyList<ScoredPoint> points) => _best = points.Aggregate(_best, (a, b) => b.Beats(a) ? b : a);

    public override void Welcome(ScoredPoint migrant)
    {
        Welcomed.Add(migrant);
        Tell([migrant]);
    }

    public override void Save(BinaryWriter writer) =>
        _best.Coordinates.Append(_best.Cost).Append(_best.Violation).ToList().ForEach(writer.Write);

    public override void Restore(BinaryReader reader) =>
        _best = new([.. context.Lower.Select(_ => reader.ReadDouble())], reader.ReadDouble(), reader.ReadDouble());

    private double Offset() => context.Random.NextDouble() - context.Random.NextSingle() + (context.Random.Next(3) / 1e3);
}
