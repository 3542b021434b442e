using ClusterEma.Algorithms;
using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Islands;

/// <summary>Which copy of a search asked for a point, and what that copy calls it.</summary>
internal readonly record struct Ticket(long Copy, long Number)
{
    /// <summary>Of a point whose value no search waits for.</summary>
    public static Ticket None => new(-1, 0);
}

/// <summary>
/// Hands out a search's points one at a time. While the search waits for its batch, copies of it with other seeds supply the points. A
/// copy begins only when all earlier ones wait, and the earliest that has a point always comes first.
/// </summary>
/// <param name="first">The search itself. Its owner saves it.</param>
/// <param name="create">Makes the copy with a number, which counts from 1.</param>
/// <param name="layout">That of the outputs.</param>
internal sealed class Copies(Algorithm first, Func<int, Algorithm> create, OutputLayout layout)
{
    private readonly List<Copy> _copies = [new(0, first, layout)];
    private int _created;
    private long _spent;

    /// <summary>Whether it always has another point.</summary>
    public bool NeverWaits => first.AllowsCopies || first.IsSteady;

    public bool AreSeveral => _copies.Count > 1;

    /// <summary>Null where it must first be told of another point. <paramref name="filter"/> may steer a new batch.</summary>
    public Ticket? Ask(Span<double> point, BatchFilter? filter)
    {
        _copies.RemoveAll(copy => copy is { Number: > 0, IsIdle: true, Search.IsFinished: true });
        for (var i = 0; i < _copies.Count || TryGrow(); i++)
        {
            if (_copies[i].Ask(point, _spent, filter) is { } number)
            {
                return new Ticket(_copies[i].Number, number);
            }
        }

        return null;
    }

    public void Tell(Ticket ticket, Fitness fitness, ReadOnlySpan<double> outputs)
    {
        _spent += fitness.IsRejected ? 0 : 1;
        _copies.Find(copy => copy.Number == ticket.Copy)?.Tell(ticket.Number, fitness, outputs, _spent);
    }

    /// <summary>Each copy meets them before its next batch.</summary>
    public void Welcome(IReadOnlyList<Evaluated> migrants) => _copies.ForEach(copy => copy.Offer(migrants));

    public void Persist(Archive archive)
    {
        archive.Value(ref _created);
        archive.Value(ref _spent);
        archive.Items(_copies, (each, saved) =>
        {
            var number = each.Count(saved?.Number ?? 0);
            var copy = saved ?? new Copy(number, number == 0 ? first : create(number), layout);
            copy.Persist(each);
            return copy;
        });
    }

    private bool TryGrow()
    {
        if (first.AllowsCopies)
        {
            var search = create(++_created);
            first.Brief(search, _created);
            _copies.Add(new Copy(_created, search, layout));
        }

        return first.AllowsCopies;
    }

    private sealed class Copy(int number, Algorithm search, OutputLayout layout)
    {
        private readonly Elite _migrants = new(layout.Objectives > 1 ? 10 * Opening.MostWelcomed : Opening.MostWelcomed);
        private Outputs _outputs = new(0, layout);
        private Fitness[] _fitness = [];
        private long _spent;

        // The size of the batch under way, how many of its points are handed out, and how many wait for their values.
        private int _size;
        private int _handedOut;
        private int _waiting;

        public int Number => number;

        public Algorithm Search => search;

        public bool IsIdle => _waiting == 0 && _handedOut == _size;

        public void Offer(IReadOnlyList<Evaluated> migrants)
        {
            foreach (var migrant in migrants)
            {
                _migrants.Offer(migrant.Point, migrant.Outputs, migrant.Fitness);
            }
        }

        public long? Ask(Span<double> point, long spentByAll, BatchFilter? filter)
        {
            if (search.IsSteady)
            {
                Prepare(spentByAll);
                var ticket = search.AskOne(point);
                _waiting += ticket is null ? 0 : 1;
                return ticket;
            }

            if (IsIdle)
            {
                Prepare(spentByAll);
                (_size, _handedOut) = (search.Ask().Count, 0);
                Reserve();
                filter?.Steer(search.Asked);
            }

            if (_handedOut == _size)
            {
                return null;
            }

            search.Asked[_handedOut].CopyTo(point);
            _waiting++;
            return _handedOut++;
        }

        public void Tell(long ticket, Fitness fitness, ReadOnlySpan<double> outputs, long spentByAll)
        {
            (_waiting, _spent) = (_waiting - 1, _spent + (fitness.IsRejected ? 0 : 1));
            search.ShareBudget(spentByAll - _spent);
            if (search.IsSteady)
            {
                search.TellOne(ticket, fitness, outputs);
                return;
            }

            _fitness[ticket] = fitness;
            outputs.CopyTo(_outputs.Row((int)ticket));
            if (IsIdle)
            {
                search.Tell(_fitness.AsSpan(0, _size), _outputs);
            }
        }

        public void Persist(Archive archive)
        {
            archive.Value(ref _spent);
            archive.Value(ref _size);
            archive.Value(ref _handedOut);
            archive.Value(ref _waiting);
            Reserve();
            archive.Values(_fitness.AsSpan(0, _handedOut));
            archive.Values(_outputs.Rows(0, _handedOut));
            _migrants.Persist(archive);
            if (number > 0)
            {
                search.Persist(archive);
            }
        }

        // A population has no place for a migrant before its first batch is told.
        private void Prepare(long spentByAll)
        {
            search.ShareBudget(spentByAll - _spent);
            if ((_size > 0 || search.IsSteady) && !_migrants.Best.IsFailed)
            {
                Array.ForEach(_migrants.Top(int.MaxValue), search.Welcome);
                _migrants.Replace([]);
            }
        }

        private void Reserve()
        {
            if (_fitness.Length < _size)
            {
                (_fitness, _outputs) = (new Fitness[_size], new Outputs(_size, layout));
            }
        }
    }
}
