using ClusterEma.Kernels;
using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Genetics;

/// <summary>The ranks of one child's parents, and the probability that each of its genes mutates.</summary>
internal delegate (int Mother, int Father, double Mutation) Mating(Generator random, int child);

/// <summary>
/// One generation, as in section IV of Jafari et al. 2020: store the population, replace it by its children, and when those are
/// evaluated keep the better half of both.
/// </summary>
internal sealed class Breeding(AlgorithmSetup setup, Mating mating)
{
    private readonly Box _box = setup.Box;
    private readonly Rows _parents = new(setup.Box, setup.Settings.Population);
    private readonly double _crossover = setup.Settings["crossover"];
    private readonly double _blend = setup.Settings["blend"];

    public static Parameter[] Parameters(double blend) =>
    [
        new("crossover", 0.84, 0, 1, "The probability that a child has two parents."),
        new("blend", blend, 0, 1, "The probability that a crossover blends the parents' genes (BLX-0.5) instead of picking among them."),
        new("mutation", 0.02, 0, 1, "The probability that a gene is drawn afresh."),
    ];

    /// <summary>Each parent is the better of two members.</summary>
    public static Breeding ByTournament(AlgorithmSetup setup)
    {
        var (size, mutation) = (setup.Settings.Population, setup.Settings["mutation"]);
        return new(setup, (random, _) => (Winner(random), Winner(random), mutation));

        int Winner(Generator random) => Math.Min(random.Below(size), random.Below(size));
    }

    /// <summary>Salim et al. 2024, section 3: everyone mates with the best, and the worse members' children mutate strongly.</summary>
    public static Breeding WithQueen(AlgorithmSetup setup)
    {
        var settings = setup.Settings;
        var (better, normal, strong) = (settings["normal-part"] * settings.Population, settings["mutation"], settings["strong-mutation"]);
        return new(setup, (_, child) => (child, 0, child < better ? normal : strong));
    }

    public void Breed(Population population, Generator random)
    {
        for (var rank = 0; rank < population.Size; rank++)
        {
            _parents.Set(rank, population[rank], population.FitnessAt(rank));
        }

        for (var rank = 0; rank < population.Size; rank++)
        {
            var (mother, father, mutation) = mating(random, rank);
            var child = population[rank];
            _parents[mother].CopyTo(child);
            if (random.Uniform() < _crossover)
            {
                Cross(child, _parents[father], random);
            }

            Moves.Apply(new MutateGenes(_box.Lower, _box.Upper, mutation), child, _box.Lower, _box.Upper, random);
        }
    }

    /// <summary>The children are ranked, so the best parents replace the worst children while they are no worse.</summary>
    public void KeepBetterHalf(Population children)
    {
        var parent = 0;
        for (var child = children.Size - 1; child >= 0 && !children.FitnessAt(child).Beats(_parents.Fitness[parent]); child--)
        {
            _parents[parent].CopyTo(children[child]);
            children.SetFitness(child, _parents.Fitness[parent++]);
        }

        children.Rank(0, []);
    }

    public void Persist(Archive archive) => _parents.Persist(archive);

    private void Cross(Span<double> child, ReadOnlySpan<double> mate, Generator random)
    {
        if (random.Uniform() < _blend)
        {
            Moves.Apply(new BlendGenes(mate), child, _box.Lower, _box.Upper, random);
        }
        else
        {
            Moves.Apply(new SwapGenes(mate), child, _box.Lower, _box.Upper, random);
        }
    }
}
