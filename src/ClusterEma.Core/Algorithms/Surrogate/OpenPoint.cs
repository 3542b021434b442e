using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Surrogate;

/// <summary>A point that a steady search has chosen and not yet learnt from. Its calls have the tickets from the first on.</summary>
internal sealed class OpenPoint(long firstTicket, double[] point, PointKind kind, int calls, OutputLayout layout)
{
    private int _told;

    public double[] Point => point;

    public PointKind Kind { get; set; } = kind;

    public Fitness[] Fitness { get; } = new Fitness[calls];

    public Outputs Outputs { get; } = new(calls, layout);

    public bool IsComplete => _told == calls;

    private long FirstTicket => firstTicket;

    public static OpenPoint Persist(Archive archive, OpenPoint? saved, OutputLayout layout)
    {
        var (ticket, point, kind) = (saved?.FirstTicket ?? 0, saved?.Point ?? [], saved?.Kind ?? default);
        archive.Value(ref ticket);
        archive.Array(ref point);
        archive.Value(ref kind);
        var calls = archive.Count(saved?.Fitness.Length ?? 0);
        var open = saved ?? new OpenPoint(ticket, point, kind, calls, layout);
        archive.Value(ref open._told);
        archive.Values<Fitness>(open.Fitness);
        archive.Values(open.Outputs.Rows(0, calls));
        return open;
    }

    /// <summary>False where the ticket is another point's.</summary>
    public bool TryTell(long ticket, Fitness fitness, ReadOnlySpan<double> outputs)
    {
        if (ticket < firstTicket || ticket >= firstTicket + calls)
        {
            return false;
        }

        Fitness[ticket - firstTicket] = fitness;
        outputs.CopyTo(Outputs.Row((int)(ticket - firstTicket)));
        _told++;
        return true;
    }
}
