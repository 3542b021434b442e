using ClusterEma.Kernels;
using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms;

/// <summary>
/// A search that proposes points and is told their evaluations. It never calls the objective, reads a clock or owns a thread, and
/// it allocates nothing per evaluation. Constructed from the same setup and restored, it goes on exactly as the saved one would.
/// </summary>
internal abstract class Algorithm(AlgorithmSetup setup)
{
    private long _told;

    /// <summary>Whether it can propose a point while others have no value yet: see <see cref="AskOne"/>.</summary>
    public virtual bool IsSteady => false;

    /// <summary>Whether copies may search while it waits for its batch.</summary>
    public virtual bool AllowsCopies => true;

    protected Box Box { get; } = setup.Box;

    protected Generator Random { get; } = new(setup.Seed);

    /// <summary>The part of the schedule that has passed, from 0 to 1: the papers' iteration over their last iteration.</summary>
    protected double Progress => setup.Horizon.Progress(_told + SpentBeside);

    /// <summary>See <see cref="ShareBudget"/>.</summary>
    protected long SpentBeside { get; private set; }

    /// <summary>Whether further evaluations would find nothing new. It may still be asked.</summary>
    public virtual bool IsFinished => false;

    /// <summary>Whether it has found that the objective is noisy.</summary>
    public virtual bool HasNoticedNoise => false;

    /// <summary>Under noise, the evaluated point that it holds most likely to be the best. Null where it has no opinion.</summary>
    public virtual Evaluated? Recommended => null;

    /// <summary>A point that it wants its neighbours to get, though it may not be among its island's best.</summary>
    public virtual Evaluated? Emigrant => null;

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
        for (var i = 0; setup.Precheck is not null && i < fitness.Length; i++)
        {
            // Such a point took nothing of the budget, so it must not move a schedule on.
            _told -= fitness[i].IsRejected ? 1 : 0;
        }

        Learn(fitness);
    }

    /// <summary>
    /// A steady search's way to propose a point, in place of <see cref="Ask"/>. Returns the ticket under which it is to be told, or null,
    /// with nothing changed, where it must first be told of another.
    /// </summary>
    public virtual long? AskOne(Span<double> point) => throw new NotSupportedException("This algorithm asks for whole batches.");

    /// <summary>Gives the evaluation of a point of <see cref="AskOne"/>. They may come in any order.</summary>
    public virtual void TellOne(long ticket, Fitness fitness, ReadOnlySpan<double> outputs) => _told += fitness.IsRejected ? 0 : 1;

    /// <summary>Says how much of its horizon other copies have spent. That is not saved, but said again before each step.</summary>
    public virtual void ShareBudget(long spentBeside) => SpentBeside = spentBeside;

    /// <summary>Prepares a new copy, which has another seed, to search beside it.</summary>
    public virtual void Brief(Algorithm copy, int number)
    {
    }

    /// <summary>Whether the point is within the bounds that it searches.</summary>
    public bool Holds(ReadOnlySpan<double> point)
    {
        for (var i = 0; i < Box.Dimension; i++)
        {
            if (Box.Clamp(i, point[i]) != point[i])
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Advances its schedule by evaluations that another algorithm has spent from the same budget.</summary>
    public void Skip(int evaluations) => _told += evaluations;

    /// <summary>Offers another island's point. Never called between an <see cref="Ask"/> and its <see cref="Tell"/>.</summary>
    public abstract void Welcome(Evaluated migrant);

    /// <summary>Takes its scheduler's order at the start of an epoch.</summary>
    public virtual void Follow(Assignment assignment) => throw new NotSupportedException("This algorithm takes no assignment.");

    /// <summary>May be called ahead of an assignment that starts afresh, so that the old search's memory can serve the new one.</summary>
    public virtual void Release()
    {
    }

    public virtual AssignmentReport? Report() => null;

    /// <summary>Saves or restores what <see cref="Follow"/> left for later in the epoch. Between epochs there is nothing.</summary>
    public virtual void PersistAssignment(Archive archive)
    {
    }

    /// <summary>Saves or restores everything, at any point.</summary>
    public virtual void Persist(Archive archive)
    {
        archive.Value(ref _told);
        Random.Persist(archive);
    }

    protected abstract void Propose();

    protected abstract void Learn(ReadOnlySpan<Fitness> fitness);
}
