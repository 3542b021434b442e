using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Baselines;

/// <summary>Shuffled complex evolution. The complexes evolve side by side, so a batch has one point of each active complex.</summary>
internal sealed class ShuffledComplexes : Algorithm
{
    private readonly Rows _members;
    private readonly Rows _trials;
    private readonly Complex[] _complexes;
    private readonly int[] _ranking;
    private readonly Comparison<int> _order;
    private int _working;

    private ShuffledComplexes(AlgorithmSetup setup)
        : base(setup)
    {
        var size = setup.Settings.Population;
        var count = Math.Min((int)setup.Settings["complexes"], size / 2);
        (_members, _trials, _ranking) = (new(Box, size), new(Box, count), [.. Enumerable.Range(0, size)]);
        var fitness = _members.Fitness;
        _order = (a, b) => (fitness[a], a).CompareTo((fitness[b], b));
        _complexes = [.. Enumerable.Range(0, count).Select(k => new Complex(setup, _members, _order, (size - k + count - 1) / count))];
        _working = -1;
    }

    public static AlgorithmInfo Info { get; } = new(
        "sce",
        "Shuffled complex evolution.",
        "Duan et al. 1992, as described by Salim et al. 2024",
        [
            Parameter.Population(100),
            new("complexes", 4, 1, 50_000, "The number of complexes (p), at most half the population.", IsWhole: true),
            new("parents", 0, 0, 1000, "A sub-complex's size (q). 0 is the variables plus 1, up to half a complex.", IsWhole: true),
            new("offspring", 1, 1, 1_000_000, "The offspring of each sub-complex (r).", IsWhole: true),
            new("steps", 0, 0, 1_000_000, "A complex's sub-complexes between shuffles (s). 0 is its size.", IsWhole: true),
        ],
        setup => new ShuffledComplexes(setup))
    {
        RowsPerMember = 2,
    };

    public override Points Asked => IsOpening ? _members.First(_members.Size) : _trials.First(_working);

    private bool IsOpening => _working < 0;

    public override void Welcome(Evaluated migrant)
    {
        if (_members.Welcome(migrant) is { } member)
        {
            foreach (var complex in _complexes)
            {
                complex.Spare(member);
            }
        }
    }

    public override void Persist(Archive archive)
    {
        base.Persist(archive);
        archive.Value(ref _working);
        _members.Persist(archive);
        _trials.Persist(archive);
        foreach (var complex in _complexes)
        {
            complex.Persist(archive);
        }
    }

    protected override void Propose()
    {
        if (IsOpening)
        {
            _members.Scatter(Random);
            return;
        }

        if (Array.TrueForAll(_complexes, complex => complex.AwaitsShuffle))
        {
            // Steps 2 and 3.
            _ranking.AsSpan().Sort(_order);
            for (var k = 0; k < _complexes.Length; k++)
            {
                _complexes[k].Deal(_ranking.AsSpan(k), _complexes.Length);
            }
        }

        foreach (var complex in _complexes)
        {
            if (!complex.AwaitsShuffle)
            {
                complex.Propose(_trials[_working++], Random);
            }
        }
    }

    protected override void Learn(ReadOnlySpan<Fitness> fitness)
    {
        if (IsOpening)
        {
            fitness.CopyTo(_members.Fitness);
        }

        var trial = 0;
        foreach (var complex in _complexes)
        {
            if (!complex.AwaitsShuffle)
            {
                complex.Learn(_trials[trial], fitness[trial++]);
            }
        }

        _working = 0;
    }
}
