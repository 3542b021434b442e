using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Elites;

/// <summary>
/// A population for costs that are sums over blocks. A trial is a member with a few blocks taken from others, or moved along their
/// differences, and replaces only that member. Members so stay apart, while a value that one has refined can spread to all. The worst are
/// dropped as the budget runs out.
/// </summary>
internal sealed class Crossing : Algorithm
{
    private const int Fewest = 4;
    private const int Most = 64;

    // The chance that a recombination changes one more block.
    private const double OneMore = 0.6;

    // Under linear equalities: the most drafts of which a trial is the one that needs least repair, and the chance that the repair begins
    // with the variable that last repaired this member. Where the cost has kinks, that is the only one between two of them.
    private const int MostDrafts = 12;
    private const double SameSlack = 0.75;

    // A migrant competes with a member that is this near, in the mean part of a variable's range, and otherwise with the worst.
    private const double Near = 0.02;

    private static readonly Move[] Moves =
        [Move.Take, Move.Take, Move.Take, Move.Take, Move.Take, Move.Difference, Move.Difference, Move.Step, Move.Step, Move.Nudge];

    private readonly Patch _patch;
    private readonly Planes? _planes;
    private readonly Rows _members;
    private readonly Rows _trials;
    private readonly double[] _draft;

    // The variable that repaired each member, and for each trial that variable and its member.
    private readonly int[] _slacks;
    private readonly int[] _trialSlacks;
    private readonly int[] _parents;
    private int _size;
    private int _next;

    public Crossing(AlgorithmSetup setup, Patch patch)
        : base(setup)
    {
        var batch = Math.Max(AlgorithmSetup.UsualWidth, setup.WideBatch);
        _size = (int)Math.Clamp(0.7 * Math.Sqrt(setup.Horizon.Evaluations / (double)Box.Dimension), 2 * Fewest, Most);
        (_patch, _planes, _draft) = (patch, setup.Planes, new double[Box.Stride]);
        (_members, _trials) = (new Rows(Box, _size), new Rows(Box, batch));
        (_slacks, _trialSlacks, _parents) = (new int[_size], new int[batch], new int[batch]);
    }

    private enum Move
    {
        /// <summary>Another member's values.</summary>
        Take,

        /// <summary>
        /// By the whole difference between two members, which leads from one optimum to the next where they are evenly spaced.
        /// </summary>
        Difference,

        /// <summary>By a part of such a difference.</summary>
        Step,

        /// <summary>By an amount of any order of magnitude.</summary>
        Nudge,
    }

    public override Points Asked => _trials.First(_trials.Size);

    public override void Welcome(Evaluated migrant)
    {
        var (rival, least) = (_members.Worst(_size), Near * Box.Dimension);
        for (var member = 0; member < _size; member++)
        {
            var distance = _members.Fitness[member].IsFailed ? least : Distance(_members[member], migrant.Point);
            (rival, least) = distance < least ? (member, distance) : (rival, least);
        }

        if (migrant.Fitness.Beats(_members.Fitness[rival]))
        {
            _members.Set(rival, migrant.Point, migrant.Fitness);
        }
    }

    public override void Persist(Archive archive)
    {
        base.Persist(archive);
        archive.Value(ref _size);
        archive.Value(ref _next);
        Array.ForEach([_slacks, _trialSlacks, _parents], numbers => archive.Values<int>(numbers));
        _members.Persist(archive, _size);
        _trials.Persist(archive);
    }

    protected override void Propose()
    {
        for (var trial = 0; trial < _trials.Size; trial++)
        {
            var parent = _parents[trial] = _next = (_next + 1) % _size;
            var slack = _slacks[parent];
            if (_members.Fitness[parent].IsFailed)
            {
                _trials.Scatter(trial, Random);
            }
            else
            {
                MakeTrial(_members[parent], _trials[trial]);
            }

            var isFree = _trials[trial][slack] == _members[parent][slack] && Random.Uniform() < SameSlack;
            _trialSlacks[trial] = isFree ? slack : Random.Below(Box.Dimension);
            _planes?.Settle(_trials[trial], Random, first: _trialSlacks[trial]);
        }
    }

    protected override void Learn(ReadOnlySpan<Fitness> fitness)
    {
        for (var trial = 0; trial < fitness.Length; trial++)
        {
            // Ties let it cross a plateau.
            if (!_members.Fitness[_parents[trial]].Beats(fitness[trial]))
            {
                _members.Set(_parents[trial], _trials[trial], fitness[trial]);
                _slacks[_parents[trial]] = _trialSlacks[trial];
            }
        }

        for (; _size > _members.Size + 1 + ((Fewest - _members.Size) * Progress); _size--)
        {
            var worst = _members.Worst(_size);
            _members.Set(worst, _members[_size - 1], _members.Fitness[_size - 1]);
            _slacks[worst] = _slacks[_size - 1];
        }
    }

    private void MakeTrial(ReadOnlySpan<double> parent, Span<double> trial)
    {
        var (move, least) = (Moves[Random.Below(Moves.Length)], double.PositiveInfinity);
        var recombines = move is Move.Take or Move.Difference;
        for (var drafts = recombines && _planes is not null ? 1 + Random.Below(MostDrafts) : 1; drafts > 0; drafts--)
        {
            parent.CopyTo(_draft);
            var length = Change(move, parent);
            while (recombines && Random.Uniform() < OneMore)
            {
                length += Change(move, parent);
            }

            if (length > 0 && (_planes?.Distance(_draft) / length ?? 0) is var repair && repair < least)
            {
                least = repair;
                _draft.CopyTo(trial);
            }
        }

        // Where the members agree, only a nudge gives a new point.
        if (double.IsInfinity(least))
        {
            Change(Move.Nudge, parent);
            _draft.CopyTo(trial);
        }
    }

    // Changes one block of the draft, and returns how far.
    private double Change(Move move, ReadOnlySpan<double> parent)
    {
        var place = Random.Below(_patch.Count);
        var (first, last) = _planes is null && Random.Below(2) == 0 ? _patch.BlockAt(place) : (place, place);
        var size = move == Move.Nudge ? 0.5 * Math.Exp(-6 * Random.Uniform()) : move == Move.Step ? Random.Uniform() : 1;
        var length = 0.0;
        ReadOnlySpan<double> plus = Donor(parent), minus = Donor(parent);
        for (place = first; place <= last; place++)
        {
            var i = _patch[place];
            var amount = move == Move.Nudge ? Box.Width(i) * Random.Normal() : plus[i] - minus[i];
            _draft[i] = move == Move.Take ? plus[i] : Box.Clamp(i, parent[i] + (size * amount));
            length += Math.Abs(_draft[i] - parent[i]);
        }

        return length;
    }

    private ReadOnlySpan<double> Donor(ReadOnlySpan<double> parent) =>
        Random.Below(_size) is var member && _members.Fitness[member].IsFailed ? parent : _members[member];

    private double Distance(ReadOnlySpan<double> one, ReadOnlySpan<double> other)
    {
        var sum = 0.0;
        for (var i = 0; i < Box.Dimension; i++)
        {
            sum += Math.Abs(one[i] - other[i]) / Box.Width(i);
        }

        return sum;
    }
}
