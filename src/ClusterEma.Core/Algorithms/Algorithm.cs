using ClusterEma.Kernels;
using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms;

/// <summary>All that an algorithm may know: the box, its parameters, its seed and the evaluations that it can expect.</summary>
internal sealed record AlgorithmSetup(Box Box, Settings Settings, ulong Seed, Horizon Horizon)
{
    /// <summary>What the problem says that some coordinates sum to.</summary>
    public Total? Total { get; init; }

    /// <summary>What the numbers after an evaluation's value mean.</summary>
    public Limits Limits { get; init; } = Limits.None;

    /// <summary>Linear equalities that were found by evaluating, which points can be moved onto for free.</summary>
    public Planes? Planes { get; init; }

    /// <summary>
    /// The points that are likely to be evaluated side by side: 8 for a user's program, else 1. A batch of another size than a multiple
    /// of it leaves threads idle. It follows from the problem, never from the threads that there are.
    /// </summary>
    public int Abreast { get; init; } = 1;

    /// <summary>Where a local search begins.</summary>
    public Evaluated? Start { get; init; }
}

/// <summary>
/// A search that asks and is told. It never calls the objective, reads a clock or owns a thread, and it allocates nothing per
/// evaluation. Constructed from the same setup and restored, it goes on exactly as the saved one would.
/// </summary>
internal abstract class Algorithm(AlgorithmSetup setup)
{
    private long _told;

    protected Box Box { get; } = setup.Box;

    protected Generator Random { get; } = new(setup.Seed);

    /// <summary>The part of the schedule that has passed, from 0 to 1: the papers' iteration over their last iteration.</summary>
    protected double Progress => setup.Horizon.Progress(_told);

    /// <summary>Whether further evaluations would find nothing new. It may still be asked.</summary>
    public virtual bool IsFinished => false;

    /// <summary>The evaluations that it has been told of.</summary>
    protected long Spent => _told;

    /// <summary>The value and the constraints of each point, during <see cref="Learn"/>.</summary>
    protected Outputs Answers { get; private set; }

    /// <summary>The points that wait for <see cref="Tell"/>. They stay the same until then, also after a restore.</summary>
    public abstract Points Asked { get; }

    /// <summary>Proposes at least one point, all within the box.</summary>
    public Points Ask()
    {
        Propose();
        return Asked;
    }

    /// <summary>Gives the evaluation of every point that was asked for, in order.</summary>
    public void Tell(ReadOnlySpan<Fitness> fitness, in Outputs answers = default)
    {
        (_told, Answers) = (_told + fitness.Length, answers);
        Learn(fitness);
    }

    /// <summary>Moves the schedule on by evaluations of its horizon that another algorithm has spent.</summary>
    public void Skip(int evaluations) => _told += evaluations;

    /// <summary>Offers another island's point. Only called after a <see cref="Tell"/> and before the next <see cref="Ask"/>.</summary>
    public abstract void Welcome(Evaluated migrant);

    /// <summary>Saves or restores everything, at any point.</summary>
    public virtual void Persist(Archive archive)
    {
        archive.Value(ref _told);
        Random.Persist(archive);
    }

    protected abstract void Propose();

    protected abstract void Learn(ReadOnlySpan<Fitness> fitness);
}
