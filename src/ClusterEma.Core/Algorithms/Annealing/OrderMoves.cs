using ClusterEma.Kernels;
using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Annealing;

/// <summary>A change of an ordering. Those that join or return use what <see cref="OrderMoves"/> remembers of accepted orders.</summary>
internal enum OrderMove
{
    /// <summary>Two items change places.</summary>
    Swap,

    /// <summary>An item moves to another place.</summary>
    Insert,

    /// <summary>A stretch is reversed.</summary>
    Reverse,

    /// <summary>Two neighbouring stretches change places.</summary>
    Shift,

    /// <summary>A reversal that puts an item beside an earlier neighbour.</summary>
    JoinByReversal,

    /// <summary>Up to three items move beside an earlier neighbour of the first.</summary>
    JoinByInsertion,

    /// <summary>Two such reversals, of which the second gives a new neighbour to the item that the first has left without one.</summary>
    JoinTwice,

    /// <summary>An item swaps with the one at a place where it has been.</summary>
    ReturnBySwap,

    /// <summary>An item moves to a place where it has been.</summary>
    ReturnByInsertion,

    /// <summary>A stretch takes an elite's order, where that has the same items side by side.</summary>
    TakeStretch,

    /// <summary>The fewest items that can take their places in an elite do so (cycle crossover).</summary>
    TakePlaces,
}

/// <summary>
/// The moves of one ordering, from its current state. For each item it remembers the latest neighbours and places in accepted orders. Those
/// were nearly as good as the current ones, so a move back to them is far likelier to pay than a random one.
/// </summary>
internal sealed class OrderMoves
{
    public const int Kinds = 11;

    private const int Remembered = 8;

    // One reversal of a longer order moves so many items that remembering their places would take most of the time.
    private const int MostPlaced = 128;

    // The chance that it takes a neighbour's neighbour, and so finds items that belong together but have never been.
    private const double Indirect = 0.3;

    private readonly Ordering _keys;
    private readonly Generator _random;
    private readonly int _count;

    // The current order, each item's place in it, and the order being made.
    private readonly int[] _items;
    private readonly int[] _places;
    private readonly int[] _trial;
    private readonly int[] _elite;
    private readonly int[] _pastNeighbours;
    private readonly int[] _pastPlaces;
    private readonly double[] _decoded;

    public OrderMoves(Ordering keys, Generator random)
    {
        (_keys, _random, _count, _decoded) = (keys, random, keys.Count, new double[keys.Count]);
        (_items, _places, _trial, _elite) = (new int[_count], new int[_count], new int[_count], new int[_count]);
        _pastNeighbours = [.. Enumerable.Range(0, _count * Remembered).Select(slot => random.BelowExcept(_count, slot / Remembered))];
        _pastPlaces = [.. Enumerable.Range(0, _count * Remembered).Select(_ => random.Below(_count))];
    }

    /// <summary>Makes this point's order the current one, and gives the point whole keys.</summary>
    public void Take(Span<double> point)
    {
        Read(point, _trial);
        for (var place = 0; place < _count; place++)
        {
            var (item, next) = (_trial[place], _trial[place + 1 < _count ? place + 1 : 0]);
            if (Math.Abs(_places[item] - _places[next]) != 1)
            {
                Remember(_pastNeighbours, item, next);
                Remember(_pastNeighbours, next, item);
            }
        }

        for (var place = 0; place < _count; place++)
        {
            var item = _trial[place];
            if (_places[item] != place && _count <= MostPlaced)
            {
                Remember(_pastPlaces, item, _places[item]);
            }

            (_items[place], _places[item], point[_keys.First + item]) = (item, place, place + 1);
        }
    }

    /// <summary>Changes the keys of a copy of the current point. False where the move comes to nothing.</summary>
    public bool Make(OrderMove move, Span<double> point, ReadOnlySpan<double> elite)
    {
        _items.CopyTo(_trial, 0);
        var from = _random.Below(_count);
        var (item, any) = (_items[from], _random.BelowExcept(_count, from));
        switch (move)
        {
            case OrderMove.Swap or OrderMove.ReturnBySwap:
                var to = move == OrderMove.Swap ? any : PastPlace(item);
                (_trial[from], _trial[to]) = (_trial[to], _trial[from]);
                break;
            case OrderMove.Insert or OrderMove.ReturnByInsertion:
                Move(from, 1, move == OrderMove.Insert ? any : PastPlace(item));
                break;
            case OrderMove.Reverse:
                Reverse(Math.Min(from, any), Math.Max(from, any));
                break;
            case OrderMove.Shift:
                Move(Math.Min(from, any), 1 + _random.Below(Math.Abs(from - any)), _random.Below(_count));
                break;
            case OrderMove.JoinByReversal or OrderMove.JoinTwice:
                JoinByReversals(from, twice: move == OrderMove.JoinTwice);
                break;
            case OrderMove.JoinByInsertion:
                JoinByInsertion(from, _places[PastNeighbour(item)]);
                break;
            case OrderMove.TakeStretch when !elite.IsEmpty:
                TakeStretch(from, elite);
                break;
            case OrderMove.TakePlaces when !elite.IsEmpty:
                TakePlaces(from, elite);
                break;
        }

        var first = _trial.AsSpan().CommonPrefixLength(_items);
        for (var place = first; place < _count; place++)
        {
            point[_keys.First + _trial[place]] = place + 1;
        }

        return first < _count;
    }

    public void Persist(Archive archive) =>
        Array.ForEach([_items, _places, _pastNeighbours, _pastPlaces], numbers => archive.Values<int>(numbers));

    private void Read(ReadOnlySpan<double> point, int[] items)
    {
        _keys.Decode(point, _decoded);
        for (var place = 0; place < _count; place++)
        {
            items[place] = (int)_decoded[place] - 1;
        }
    }

    // The latest stands first, and the one that is longest unused drops out.
    private static void Remember(int[] past, int item, int value)
    {
        var own = past.AsSpan(item * Remembered, Remembered);
        own[..(own.IndexOf(value) is >= 0 and var at ? at : Remembered - 1)].CopyTo(own[1..]);
        own[0] = value;
    }

    private int PastPlace(int item) => _pastPlaces[(item * Remembered) + _random.Below(Remembered)];

    private int PastNeighbour(int item)
    {
        var neighbour = _pastNeighbours[(item * Remembered) + _random.Below(Remembered)];
        return _random.Uniform() < Indirect ? _pastNeighbours[(neighbour * Remembered) + _random.Below(Remembered)] : neighbour;
    }

    private void Reverse(int first, int last) => _trial.AsSpan(first, last - first + 1).Reverse();

    // Moves a stretch so that it begins at a place, or as near to it as it fits.
    private void Move(int first, int length, int to)
    {
        to = Math.Min(to, _count - length);
        var (low, middle, high) = to < first ? (to, first, first + length) : (first, first + length, to + length);
        _items.AsSpan(middle, high - middle).CopyTo(_trial.AsSpan(low));
        _items.AsSpan(low, middle - low).CopyTo(_trial.AsSpan(low + high - middle));
    }

    private void JoinByReversals(int from, bool twice)
    {
        var side = (2 * _random.Below(2)) - 1;
        int Beside(int place) => _trial[(place + side + _count) % _count];
        var to = _places[PastNeighbour(_items[from])];
        var (held, loose) = (Beside(from), Beside(to));
        Join(from, to, side);
        if (twice && from != to)
        {
            // These two have become neighbours, and nothing says that they suit each other.
            from = Array.IndexOf(_trial, loose);
            side = Beside(from) == held ? side : -side;
            Join(from, Array.IndexOf(_trial, PastNeighbour(loose)), side);
        }
    }

    // The items at two places become neighbours, and so do those that were on this side of them.
    private void Join(int one, int other, int side) =>
        Reverse(Math.Min(one, other) + (side > 0 ? 1 : 0), Math.Max(one, other) - (side > 0 ? 0 : 1));

    private void JoinByInsertion(int from, int beside)
    {
        var (length, leads, goesAfter) = (1 + _random.Below(3), _random.Below(2) == 0, _random.Below(2) == 0);
        var first = leads ? from : from - length + 1;
        if (first < 0 || first + length > _count || (beside >= first && beside < first + length))
        {
            return;
        }

        var to = beside + (goesAfter ? 1 : 0) - (beside > first ? length : 0);
        Move(first, length, to);
        if (leads != goesAfter)
        {
            Reverse(to, to + length - 1);
        }
    }

    // From where the two orders part, it follows the elite until both have passed the same items.
    private void TakeStretch(int from, ReadOnlySpan<double> elite)
    {
        Read(elite, _elite);
        var (at, side) = (Array.IndexOf(_elite, _items[from]), (2 * _random.Below(2)) - 1);
        var (reach, differs) = (from, false);
        for (var place = from + 1; place < _count; place++)
        {
            at = (at + side + _count) % _count;
            _trial[place] = _elite[at];
            (reach, differs) = (Math.Max(reach, _places[_elite[at]]), differs || _elite[at] != _items[place]);
            if (_places[_elite[at]] < from)
            {
                break;
            }

            if (differs && reach == place && _elite[at] == _items[place])
            {
                return;
            }
        }

        _items.CopyTo(_trial, 0);
    }

    private void TakePlaces(int from, ReadOnlySpan<double> elite)
    {
        Read(elite, _elite);
        for (var place = from; _trial[place] != _elite[place]; place = _places[_elite[place]])
        {
            _trial[place] = _elite[place];
        }
    }
}
