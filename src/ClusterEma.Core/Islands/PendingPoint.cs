using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Islands;

/// <summary>A point in flight: its island has asked for it, and has not taken its result yet.</summary>
internal sealed class PendingPoint(long serial, double[] point, Ticket ticket, OutputLayout layout)
{
    /// <summary>How many points its island had asked for before.</summary>
    public long Serial => serial;

    public Ticket Ticket { get; set; } = ticket;

    public double[] Point => point;

    public Outputs Outputs { get; } = new(1, layout);

    public bool IsAnswered { get; set; }

    public static PendingPoint Persist(Archive archive, PendingPoint? saved, OutputLayout layout)
    {
        var (serial, ticket, isAnswered) = (saved?.Serial ?? 0, saved?.Ticket ?? default, saved?.IsAnswered ?? false);
        var point = saved?.Point ?? [];
        archive.Value(ref serial);
        archive.Value(ref ticket);
        archive.Array(ref point);
        archive.Value(ref isAnswered);
        var pending = saved ?? new PendingPoint(serial, point, ticket, layout) { IsAnswered = isAnswered };
        if (isAnswered)
        {
            PersistAnswer(archive, pending.Outputs);
        }

        return pending;
    }

    private static void PersistAnswer(Archive archive, in Outputs outputs)
    {
        const byte NoValue = 1, HasNamed = 2;
        var message = outputs.ErrorAt(0)?.Message;
        var flags = (byte)((outputs.ErrorAt(0) is NoValueException ? NoValue : 0) | (outputs.Kept(0) is null ? 0 : HasNamed));
        archive.Text(ref message);
        archive.Value(ref flags);
        outputs.Named(0) = (flags & HasNamed) == 0 ? null : OutputValues.Persist(archive, outputs.Kept(0));
        if (archive.IsRestoring && message is not null)
        {
            outputs.Fail(0, (flags & NoValue) != 0 ? new NoValueException(message, "") : new InvalidOperationException(message));
        }

        archive.Values(outputs.Row(0));
    }
}
