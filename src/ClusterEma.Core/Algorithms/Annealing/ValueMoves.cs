using ClusterEma.Kernels;
using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Annealing;

/// <summary>A change of variables that are in no ordering.</summary>
internal enum ValueMove
{
    /// <summary>One variable goes to a neighbouring value, or to any other choice.</summary>
    Step,

    /// <summary>One variable moves by an amount of any order of magnitude, often as far as a bound.</summary>
    Leap,

    /// <summary>One variable goes up by as much as another goes down.</summary>
    Exchange,

    /// <summary>Two variables with the same range swap their values.</summary>
    Swap,

    /// <summary>Two such swaps, the same distance apart, as in two rows of a table.</summary>
    SwapTwice,

    /// <summary>Several steps at once.</summary>
    Jump,

    /// <summary>A few variables take an elite's values.</summary>
    Take,
}

/// <summary>
/// Makes each <see cref="ValueMove"/> through a <see cref="Repair"/>. None depends on the order in which choices are listed.
/// </summary>
internal sealed class ValueMoves(Box box, Repair repair, Generator random)
{
    public const int Kinds = 7;

    // The chances that a jump makes one more step, that one more value is taken from an elite, and that a variable is a lively one.
    private const double OneMore = 0.5;
    private const double OneMoreTaken = 0.7;
    private const double Lively = 0.7;
    private const int MostTries = 20;

    private readonly int[] _variables = [.. box.OutsideOrderings];
    private readonly bool[] _isChoice = [.. Enumerable.Range(0, box.Dimension).Select(box.Choices.Contains)];

    // The variables that accepted moves changed last. Late in a cooling most others have settled, and moving them is in vain.
    private readonly List<int> _lively = [];

    public int Count => _variables.Length;

    /// <summary>Changes a copy of the current point, or leaves it as it is where it finds no such move.</summary>
    public void Make(ValueMove move, Span<double> point, ReadOnlySpan<double> elite)
    {
        var i = Any();
        switch (move)
        {
            case ValueMove.Step or ValueMove.Leap:
                repair.Set(point, i, Moved(i, point[i], move == ValueMove.Step ? 0 : AnySize()));
                break;
            case ValueMove.Exchange when !_isChoice[i]:
                Exchange(point, i);
                break;
            case ValueMove.Swap or ValueMove.SwapTwice:
                Swap(point, i, twice: move == ValueMove.SwapTwice);
                break;
            case ValueMove.Jump:
                for (var steps = 2; steps > 0 || random.Uniform() < OneMore; steps--, i = Any())
                {
                    repair.Set(point, i, Moved(i, point[i], 0));
                }

                break;
            case ValueMove.Take when !elite.IsEmpty:
                TakeFrom(elite, point);
                break;
        }
    }

    /// <summary>Takes a move that was accepted.</summary>
    public void Take(ReadOnlySpan<double> before, ReadOnlySpan<double> after)
    {
        foreach (var i in _variables)
        {
            if (before[i] != after[i])
            {
                if (!_lively.Remove(i) && _lively.Count >= 3 * Math.Sqrt(Count))
                {
                    _lively.RemoveAt(0);
                }

                _lively.Add(i);
            }
        }
    }

    public void Persist(Archive archive) => archive.List(_lively);

    private int Any() =>
        _lively.Count > 0 && random.Uniform() < Lively ? _lively[random.Below(_lively.Count)] : _variables[random.Below(Count)];

    private double AnySize() => 2 * Math.Exp(-6 * random.Uniform() * random.Uniform());

    // By a part of the range, and at least to the next value. It turns round at a bound.
    private double Moved(int i, double x, double part)
    {
        if (_isChoice[i])
        {
            var cells = (int)box.Cells(i);
            return box.Stepped(i, box.Lower[i], random.BelowExcept(cells, (int)((x - box.Lower[i]) / box.Step(i))));
        }

        var size = (part > 0 || box.Step(i) > 0 ? part : 0.1 * Math.Exp(-8 * random.Uniform())) * box.Width(i);
        var side = (2 * random.Below(2)) - 1;
        return Moved(i, x, size, side) is var moved && moved != x ? moved : Moved(i, x, size, -side);
    }

    private double Moved(int i, double x, double size, int side) =>
        box.Snap(i, x + (side * size)) is var moved && moved == x && box.Step(i) > 0 ? box.Stepped(i, x, side) : moved;

    private void Exchange(Span<double> point, int i)
    {
        var to = Moved(i, point[i], random.Below(2) == 0 ? 0 : AnySize());
        for (var tries = 0; tries < MostTries; tries++)
        {
            if (Any() is var other && other != i && !_isChoice[other]
                && box.Snap(other, point[other] + point[i] - to) is var x && x != point[other])
            {
                repair.Set(point, i, box.Snap(i, point[i] + point[other] - x));
                repair.Set(point, other, x);
                return;
            }
        }
    }

    private void Swap(Span<double> point, int i, bool twice)
    {
        for (var tries = 0; tries < MostTries; tries++)
        {
            if (Any() is var other && TrySwap(point, i, other))
            {
                // The next pair is most often a near one.
                for (var more = 0; twice && more < MostTries; more++)
                {
                    var offset = ((2 * random.Below(2)) - 1) * (1 + random.Below(1 + random.Below(Count)));
                    twice = !TrySwap(point, i + offset, other + offset);
                }

                return;
            }
        }
    }

    private (double, double, double, bool) Range(int i) => (box.Lower[i], box.Upper[i], box.Step(i), _isChoice[i]);

    private bool TrySwap(Span<double> point, int i, int other)
    {
        if (Array.BinarySearch(_variables, i) < 0 || Array.BinarySearch(_variables, other) < 0 || point[i] == point[other]
            || Range(i) != Range(other))
        {
            return false;
        }

        var own = point[i];
        repair.Set(point, i, point[other]);
        repair.Set(point, other, own);
        return true;
    }

    // A run of the variables in which the two differ.
    private void TakeFrom(ReadOnlySpan<double> elite, Span<double> point)
    {
        var first = random.Below(Count);
        for (var place = 0; place < Count; place++)
        {
            if (_variables[(first + place) % Count] is var i && box.Snap(i, elite[i]) is var x && x != point[i])
            {
                repair.Set(point, i, x);
                if (random.Uniform() > OneMoreTaken)
                {
                    return;
                }
            }
        }
    }
}
