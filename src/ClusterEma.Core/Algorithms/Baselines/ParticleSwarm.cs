using ClusterEma.Kernels;
using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Baselines;

/// <summary>A swarm with inertia, in which every particle knows the best of all. The particles start at rest.</summary>
internal sealed class ParticleSwarm : Algorithm
{
    private readonly Rows _positions;
    private readonly Rows _velocities;
    private readonly Rows _personalBests;
    private readonly double[] _fastestUp;
    private readonly double[] _fastestDown;
    private readonly double _inertia;
    private readonly double _cognitive;
    private readonly double _social;
    private bool _started;

    private ParticleSwarm(AlgorithmSetup setup)
        : base(setup)
    {
        var (settings, size) = (setup.Settings, setup.Settings.Population);
        (_positions, _velocities, _personalBests) = (new(Box, size), new(Box, size), new(Box, size));
        (_inertia, _cognitive, _social) = (settings["inertia"], settings["c1"], settings["c2"]);
        var limit = settings["speed-limit"];
        _fastestUp = [.. Box.Upper.Zip(Box.Lower, (upper, lower) => limit * (upper - lower))];
        _fastestDown = Array.ConvertAll(_fastestUp, speed => -speed);
    }

    public static AlgorithmInfo Info { get; } = new(
        "pso",
        "Particle swarm optimization.",
        "Kennedy and Eberhart 1995, with the coefficients of Clerc and Kennedy 2002",
        [
            Parameter.Population(50, min: 2),
            new("inertia", 0.7298, 0, 2, "The part of its velocity that a particle keeps (ω)."),
            new("c1", 1.49618, 0, 10, "The pull towards a particle's own best."),
            new("c2", 1.49618, 0, 10, "The pull towards the swarm's best."),
            new("speed-limit", 0.5, 0, 1, "The longest step, as a part of each range."),
        ],
        setup => new ParticleSwarm(setup))
    {
        RowsPerMember = 3,
    };

    public override Points Asked => _positions.First(_positions.Size);

    /// <summary>The migrant replaces the worst personal best, and that particle moves on from where it is.</summary>
    public override void Welcome(Evaluated migrant) => _personalBests.Welcome(migrant);

    public override void Persist(Archive archive)
    {
        base.Persist(archive);
        archive.Value(ref _started);
        _positions.Persist(archive);
        _velocities.Persist(archive);
        _personalBests.Persist(archive);
    }

    protected override void Propose()
    {
        if (!_started)
        {
            _positions.Scatter(Random);
            return;
        }

        var leader = _personalBests[_personalBests.Best()];
        for (var i = 0; i < _positions.Size; i++)
        {
            var pull = new Accelerate(_positions[i], _personalBests[i], leader, Box.Lower, Box.Upper, _inertia, _cognitive, _social);
            Moves.Apply(pull, _velocities[i], _fastestDown, _fastestUp, Random);
            Moves.Apply(new AddWeighted(_velocities[i], 1), _positions[i], Box.Lower, Box.Upper, Random);
        }
    }

    protected override void Learn(ReadOnlySpan<Fitness> fitness)
    {
        _personalBests.KeepBetter(_positions, fitness);
        _started = true;
    }
}
