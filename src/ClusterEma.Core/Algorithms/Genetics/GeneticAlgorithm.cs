using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Genetics;

/// <summary>A real-coded genetic algorithm: one <see cref="Breeding"/> after another.</summary>
internal sealed class GeneticAlgorithm(AlgorithmSetup setup, Breeding breeding) : Algorithm(setup)
{
    private readonly Population _members = new(setup.Box, setup.Settings.Population);
    private bool _started;

    public static AlgorithmInfo Ga { get; } = new(
        "ga",
        "A real-coded genetic algorithm.",
        "Jafari et al. 2020",
        [Parameter.Population(50), .. Breeding.Parameters(blend: 1)],
        setup => new GeneticAlgorithm(setup, Breeding.ByTournament(setup)))
    {
        RowsPerMember = 2,
    };

    public static AlgorithmInfo Qb { get; } = Ga with
    {
        Name = "qb",
        Summary = "Queen-bee evolution: the best member is a parent in every crossover.",
        Source = "Jung 2003, as described by Salim et al. 2024",
        Parameters =
        [
            .. Ga.Parameters,
            new("normal-part", 0.8, 0, 1, "The better part of the population, whose children mutate at the normal rate (ξ)."),
            new("strong-mutation", 0.6, 0, 1, "The probability that a gene of the other children is drawn afresh."),
        ],
        Create = setup => new GeneticAlgorithm(setup, Breeding.WithQueen(setup)),
    };

    public override Points Asked => _members.Ranks(0, _members.Size);

    public override void Welcome(Evaluated migrant) => _members.Welcome(migrant);

    public override void Persist(Archive archive)
    {
        base.Persist(archive);
        archive.Value(ref _started);
        _members.Persist(archive);
        breeding.Persist(archive);
    }

    protected override void Propose()
    {
        if (_started)
        {
            breeding.Breed(_members, Random);
        }
        else
        {
            _members.Scatter(Random);
        }
    }

    protected override void Learn(ReadOnlySpan<Fitness> fitness)
    {
        _members.Rank(0, fitness);
        if (_started)
        {
            breeding.KeepBetterHalf(_members);
        }

        _started = true;
    }
}
