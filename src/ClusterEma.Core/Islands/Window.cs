using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Islands;

/// <summary>One result that an island took as it arrived. A run's turns fix its path as the seed alone otherwise does.</summary>
/// <param name="Number">How many results the island had taken before.</param>
/// <param name="Serial">See <see cref="PendingPoint.Serial"/>.</param>
/// <param name="Asked">How many points the island had asked for by then.</param>
internal readonly record struct Turn(long Number, long Serial, long Asked);

/// <summary>
/// An island's points in flight. It takes their results in the order in which it asked, whenever they arrive, or in an asynchronous run
/// as they arrive. Whoever evaluates them gets each from <see cref="NextToStart"/> and reports it to <see cref="Answer"/>.
/// </summary>
internal sealed class Window(OutputLayout layout, ulong noiseSeed, bool isAsync)
{
    // In the order of asking; those of them that nobody has begun; and in an asynchronous run, the answered ones in their order.
    private readonly List<PendingPoint> _pending = [];
    private readonly Queue<PendingPoint> _toStart = [];
    private readonly List<PendingPoint> _arrived = [];

    /// <summary>See <see cref="Points.NoiseSeed"/>. It also stands for the island in the record.</summary>
    public ulong NoiseSeed => noiseSeed;

    public int Count => _pending.Count;

    public long? OldestSerial => _pending.Count > 0 ? _pending[0].Serial : null;

    /// <summary>The island's part of the points that the run was planned to keep in flight.</summary>
    public int Width { get; set; }

    /// <summary>In an asynchronous run, how many times that part its workers can take now.</summary>
    public double Scale { get; set; } = 1;

    /// <summary>The turns of an earlier attempt, by their numbers. The island takes them again before it takes its own.</summary>
    public IReadOnlyDictionary<long, Turn> EarlierTurns { get; set; } = new Dictionary<long, Turn>();

    /// <summary>Hears of each new turn of an asynchronous run.</summary>
    public Action<Turn>? OnTurn { get; set; }

    /// <summary>Up to so many of the points that nobody has begun, with consecutive serials. Null where there is none.</summary>
    public PendingBatch? NextToStart(int most)
    {
        var batch = Peek(most);
        Skip(batch?.Points.Count ?? 0);
        return batch;
    }

    /// <summary>Takes the outputs of a batch's first points.</summary>
    public void Answer(PendingBatch batch, int count)
    {
        for (var i = 0; i < count; i++)
        {
            batch.Outputs.MoveTo(i, batch.Members[i].Outputs, 0);
            Arrive(batch.Members[i]);
        }
    }

    /// <summary>Offers the points that have no answer to a runner of batches, which keeps none of them.</summary>
    public void Offer(BatchRunner runner)
    {
        if (Peek(int.MaxValue) is { } batch)
        {
            var done = runner(batch.Points, batch.Outputs);
            Skip(done);
            Answer(batch, done);
        }
    }

    /// <summary>Whether the island, which has taken so many results, asks for another point before it takes the next.</summary>
    public bool HasRoom(long taken) =>
        EarlierTurns.TryGetValue(taken, out var turn) && turn.Asked > taken
            ? taken + Count < turn.Asked
            : Count < Math.Max(1, Math.Round(Width * Scale));

    public void Add(long serial, double[] point, Ticket ticket)
    {
        _pending.Add(new PendingPoint(serial, point, ticket, layout));
        _toStart.Enqueue(_pending[^1]);
    }

    /// <summary>The point whose result is due, or null while that has not arrived.</summary>
    public PendingPoint? Due(long taken) =>
        (Earlier(taken) ?? (isAsync ? _arrived.FirstOrDefault() : _pending.FirstOrDefault())) is { IsAnswered: true } point ? point : null;

    public void Remove(PendingPoint point, long taken)
    {
        if (isAsync && Earlier(taken) is null)
        {
            OnTurn?.Invoke(new Turn(taken, point.Serial, taken + Count));
        }

        _pending.Remove(point);
        _arrived.Remove(point);
    }

    /// <summary>The search that asked for these points has ended. They still count, and may still be the best.</summary>
    public void Disown() => _pending.ForEach(point => point.Ticket = Ticket.None);

    public void Persist(Archive archive)
    {
        archive.Items(_pending, (each, saved) => PendingPoint.Persist(each, saved, layout));
        if (archive.IsRestoring)
        {
            _pending.FindAll(point => point.IsAnswered).ForEach(Arrive);
            _pending.FindAll(point => !point.IsAnswered).ForEach(_toStart.Enqueue);
        }
    }

    private PendingBatch? Peek(int most) => _toStart.TryPeek(out var first)
        ? new PendingBatch([.. _toStart.Take(most).TakeWhile((point, i) => point.Serial == first.Serial + i)], noiseSeed, layout)
        : null;

    private void Skip(int count)
    {
        for (var i = 0; i < count; i++)
        {
            _toStart.Dequeue();
        }
    }

    private void Arrive(PendingPoint point)
    {
        point.IsAnswered = true;
        if (isAsync)
        {
            _arrived.Add(point);
        }
    }

    private PendingPoint? Earlier(long taken) =>
        EarlierTurns.TryGetValue(taken, out var turn) ? _pending.Find(point => point.Serial == turn.Serial) : null;
}
