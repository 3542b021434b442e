using System.Runtime.InteropServices;

namespace ClusterEma.State;

/// <summary>
/// Saves or restores state through one method, <c>Persist(Archive)</c>, so that the two directions cannot drift apart.
/// The bytes are the values in the order of the calls, little-endian, with no type names.
/// </summary>
internal sealed class Archive
{
    private readonly Stream _stream;

    private Archive(Stream stream, bool restoring) => (_stream, IsRestoring) = (stream, restoring);

    public bool IsRestoring { get; }

    public static Archive Saving(Stream target) => new(target, restoring: false);

    public static Archive Restoring(Stream source) => new(source, restoring: true);

    /// <summary>A number, an enum, or a struct of them without padding.</summary>
    public void Value<T>(ref T value)
        where T : unmanaged => Values(new Span<T>(ref value));

    /// <summary>A buffer whose length follows from the problem and the options, or from a value before it.</summary>
    public void Values<T>(Span<T> values)
        where T : unmanaged
    {
        // A span of bytes cannot pass 2 GB.
        const int Piece = 1 << 20;
        for (var rest = values; !rest.IsEmpty; rest = rest[Math.Min(Piece, rest.Length)..])
        {
            var bytes = MemoryMarshal.AsBytes(rest[..Math.Min(Piece, rest.Length)]);
            if (IsRestoring)
            {
                _stream.ReadExactly(bytes);
            }
            else
            {
                _stream.Write(bytes);
            }
        }
    }

    /// <summary>A list of any length; <paramref name="item"/> persists one item, or makes it when given none.</summary>
    public void Items<T>(List<T> items, Func<Archive, T?, T> item)
        where T : class
    {
        var count = items.Count;
        Value(ref count);
        if (!IsRestoring)
        {
            items.ForEach(saved => item(this, saved));
            return;
        }

        items.Clear();
        for (var i = 0; i < count; i++)
        {
            items.Add(item(this, null));
        }
    }
}
