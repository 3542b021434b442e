using ClusterEma.Kernels;
using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Baselines;

/// <summary>DE/rand/1/bin.</summary>
internal sealed class DifferentialEvolution(AlgorithmSetup setup) : Algorithm(setup)
{
    private readonly Rows _members = new(setup.Box, setup.Settings.Population);
    private readonly Rows _trials = new(setup.Box, setup.Settings.Population);
    private readonly double _weight = setup.Settings["f"];
    private readonly double _rate = setup.Settings["cr"];
    private bool _started;

    public static AlgorithmInfo Info { get; } = new(
        "de",
        "Differential evolution, rand/1/bin.",
        "Storn and Price 1997",
        [
            Parameter.Population(50),
            new("f", 0.5, 0, 2, "The weight of the difference."),
            new("cr", 0.9, 0, 1, "The probability that a coordinate comes from the donor."),
        ],
        setup => new DifferentialEvolution(setup))
    {
        RowsPerMember = 2,
    };

    public override Points Asked => _trials.First(_trials.Size);

    public override void Welcome(Evaluated migrant) => _members.Welcome(migrant);

    public override void Persist(Archive archive)
    {
        base.Persist(archive);
        archive.Value(ref _started);
        _members.Persist(archive);
        _trials.Persist(archive);
    }

    protected override void Propose()
    {
        if (!_started)
        {
            _trials.Scatter(Random);
            return;
        }

        for (var member = 0; member < _members.Size; member++)
        {
            var a = Other([member]);
            var b = Other([member, a]);
            var c = Other([member, a, b]);
            var trial = _trials[member];
            _members[member].CopyTo(trial);
            Moves.Apply(new CrossWithDonor(_members[a], _members[b], _members[c], _weight, _rate), trial, Box.Lower, Box.Upper, Random);

            // One coordinate always comes from the donor.
            var i = Random.Below(Box.Dimension);
            trial[i] = Box.Clamp(i, _members[a][i] + (_weight * (_members[b][i] - _members[c][i])));
        }
    }

    protected override void Learn(ReadOnlySpan<Fitness> fitness)
    {
        _members.KeepBetter(_trials, fitness);
        _started = true;
    }

    private int Other(ReadOnlySpan<int> taken)
    {
        while (true)
        {
            var member = Random.Below(_members.Size);
            if (!taken.Contains(member))
            {
                return member;
            }
        }
    }
}
