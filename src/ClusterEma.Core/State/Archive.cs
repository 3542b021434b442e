using System.Runtime.InteropServices;

namespace ClusterEma.State;

/// <summary>
/// Saves or restores state through one method, <c>Persist(Archive)</c>, so that the two directions cannot drift apart.
/// The bytes are the values in the order of the calls, little-endian, with no type names.
/// </summary>
internal sealed class Archive
{
    /// <summary>The layout of what outlasts a search: the stamp, the tally and each island's kept points. A search has revisions.</summary>
    public const int CurrentFormat = 2;

    private readonly Stream _stream;
    private long _length;

    private Archive(Stream stream, bool restoring) => (_stream, IsRestoring) = (stream, restoring);

    public bool IsRestoring { get; }

    /// <summary>Whether the state that <see cref="Format"/> last opened is of format 1.</summary>
    public bool IsFirstFormat { get; private set; }

    public static Archive Saving(Stream target) => new(target, restoring: false);

    public static Archive Restoring(Stream source) => new(source, restoring: true);

    /// <summary>Saves twice, first only to measure, so that a large state is allocated once.</summary>
    public static byte[] Save(Action<Archive> persist, Action<long>? beforeAllocating = null)
    {
        var measuring = Saving(Stream.Null);
        persist(measuring);
        beforeAllocating?.Invoke(measuring._length);
        var bytes = new byte[measuring._length];
        persist(Saving(new MemoryStream(bytes)));
        return bytes;
    }

    /// <summary>Reads from the start of a state, and leaves the rest.</summary>
    public static T Read<T>(byte[] bytes, Func<Archive, T> read) => read(Restoring(new MemoryStream(bytes, writable: false)));

    public static void Restore(byte[] bytes, Action<Archive> persist)
    {
        var restoring = Restoring(new MemoryStream(bytes, writable: false));
        persist(restoring);
        if (restoring._length != bytes.Length)
        {
            throw new InvalidDataException($"The saved state has {bytes.Length} bytes, but this run's has {restoring._length}.");
        }
    }

    /// <summary>
    /// Opens a state with the number of its format, and returns the one that was saved. Format 1 has no such number: its states open
    /// with a count, which is never negative.
    /// </summary>
    /// <exception cref="InvalidDataException">The state is of a later format.</exception>
    public int Format()
    {
        long mark = -CurrentFormat;
        Value(ref mark);
        IsFirstFormat = mark >= 0;
        if (IsFirstFormat)
        {
            (_stream.Position, _length) = (_stream.Position - sizeof(long), _length - sizeof(long));
        }

        return mark >= 0 ? 1
            : mark >= -CurrentFormat ? (int)-mark
            : throw new InvalidDataException($"The state has format {-mark}, and this build reads up to {CurrentFormat}.");
    }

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
            _length += bytes.Length;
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

    /// <summary>Passes over so many values while restoring.</summary>
    public void Skip<T>(long count)
        where T : unmanaged => Values<T>(new T[count]);

    /// <summary>An array of any length.</summary>
    public void Array<T>(ref T[] values)
        where T : unmanaged
    {
        var count = Count(values.Length);
        values = IsRestoring ? new T[count] : values;
        Values<T>(values);
    }

    /// <summary>A value that may be absent.</summary>
    public void Optional<T>(ref T? value, Func<Archive, T?, T> item)
        where T : class => value = Count(value is null ? 0 : 1) == 0 ? null : item(this, IsRestoring ? null : value);

    public void List<T>(List<T> values)
        where T : unmanaged
    {
        CollectionsMarshal.SetCount(values, Count(values.Count));
        Values(CollectionsMarshal.AsSpan(values));
    }

    public void Arrays<T>(List<T[]> arrays)
        where T : unmanaged => Items(arrays, (archive, array) =>
        {
            array ??= [];
            archive.Array(ref array);
            return array;
        });

    public void Text(ref string? text)
    {
        var characters = text?.ToCharArray() ?? [];
        Array(ref characters);
        text = characters.Length == 0 ? null : new string(characters);
    }

    /// <summary>A list of objects; <paramref name="item"/> saves the one that it is given, or restores one when given none.</summary>
    public void Items<T>(List<T> items, Func<Archive, T?, T> item)
        where T : class
    {
        var count = Count(items.Count);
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

    /// <summary>The length to save, or the one that was saved.</summary>
    public int Count(int count)
    {
        Value(ref count);
        return count;
    }
}
