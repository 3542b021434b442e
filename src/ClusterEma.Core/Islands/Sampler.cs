using ClusterEma.Algorithms;
using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Islands;

/// <summary>
/// Takes an algorithm's place while a costly problem has failed at every point. Where all points tie, an algorithm drifts into a corner
/// and contracts, but uniform points find any region that works.
/// </summary>
internal sealed class Sampler(Box box, ulong seed) : Algorithm(new AlgorithmSetup(box, Settings.None, seed, default))
{
    private const int BatchSize = 8;

    private readonly Rows _points = new(box, BatchSize);

    public override Points Asked => _points.First(BatchSize);

    public override long? AskOne(Span<double> point)
    {
        _points.Scatter(0, Random);
        Asked[0].CopyTo(point);
        return 0;
    }

    public override void Welcome(Evaluated migrant)
    {
    }

    public override void Persist(Archive archive)
    {
        base.Persist(archive);
        _points.Persist(archive);
    }

    protected override void Propose() => _points.Scatter(Random);

    protected override void Learn(ReadOnlySpan<Fitness> fitness)
    {
    }
}
