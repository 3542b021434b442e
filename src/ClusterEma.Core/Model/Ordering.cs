using System.Buffers;

namespace ClusterEma.Model;

/// <summary>
/// The coordinates of a permutation: one key for each item, from ½ to n + ½. The items stand in the order of their keys, so every point
/// of the box is a permutation (random keys, Bean 1994). Where the keys are the whole numbers 1 to n, each is its item's place.
/// </summary>
internal readonly record struct Ordering(int First, int Count)
{
    /// <summary>The items, from 1, in their order at a point. Of equal keys the lower item comes first.</summary>
    public void Decode(ReadOnlySpan<double> point, Span<double> items)
    {
        var keys = point.Slice(First, Count);
        items = items[..Count];
        if (TryPlace(keys, items))
        {
            return;
        }

        for (var item = 0; item < Count; item++)
        {
            items[item] = item + 1;
        }

        var rented = ArrayPool<double>.Shared.Rent(Count);
        var sorted = rented.AsSpan(0, Count);
        keys.CopyTo(sorted);
        sorted.Sort(items);
        for (var (first, end) = (0, 1); end <= Count; end++)
        {
            if (end == Count || sorted[end] != sorted[first])
            {
                items[first..end].Sort();
                first = end;
            }
        }

        ArrayPool<double>.Shared.Return(rented);
    }

    public void Encode(ReadOnlySpan<double> items, Span<double> point)
    {
        for (var place = 0; place < Count; place++)
        {
            point[First + (int)items[place] - 1] = place + 1;
        }
    }

    // Keys that each have a cell of their own need no sorting.
    private static bool TryPlace(ReadOnlySpan<double> keys, Span<double> items)
    {
        items.Clear();
        for (var item = 0; item < keys.Length; item++)
        {
            var place = double.ConvertToIntegerNative<int>(keys[item] - 0.5);
            if ((uint)place >= (uint)items.Length || items[place] != 0)
            {
                return false;
            }

            items[place] = item + 1;
        }

        return true;
    }
}
