using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Baselines;

/// <summary>Uniform points of the box. It learns nothing, from its own points or from migrants.</summary>
internal sealed class RandomSearch(AlgorithmSetup setup) : Algorithm(setup)
{
    private readonly Rows _points = new(setup.Box, setup.Settings.Population);

    public static AlgorithmInfo Info { get; } = new(
        "random",
        "Uniform random search.",
        "Brooks 1958",
        [Parameter.Population(50, min: 1) with { Description = "Points in each batch." }],
        setup => new RandomSearch(setup))
    {
        FindsFronts = true,
    };

    public override Points Asked => _points.First(_points.Size);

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
