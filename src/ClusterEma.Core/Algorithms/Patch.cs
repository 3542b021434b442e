namespace ClusterEma.Algorithms;

/// <summary>
/// The variables that a search may change, at places from 0. Those of a block belong together, and have neighbouring places.
/// </summary>
internal sealed class Patch
{
    public const int LargestBlock = 4;

    private readonly int _first;
    private readonly int _size;

    // Unless the variables are a range: the one at each place, and the places of its block.
    private readonly int[]? _variables;
    private readonly (int First, int Last)[]? _blocks;

    /// <summary>A range of variables, in blocks of one size.</summary>
    public Patch(int first, int count, int block) => (_first, Count, _size) = (first, count, block);

    /// <summary>These groups of variables. One that is too large for a block is taken in pairs.</summary>
    public Patch(IEnumerable<int[]> groups)
    {
        List<int> variables = [];
        List<(int, int)> blocks = [];
        foreach (var block in groups.SelectMany(group => group.Chunk(group.Length > LargestBlock ? 2 : LargestBlock)))
        {
            blocks.AddRange(Enumerable.Repeat((variables.Count, variables.Count + block.Length - 1), block.Length));
            variables.AddRange(block);
        }

        (_variables, _blocks, Count) = ([.. variables], [.. blocks], variables.Count);
    }

    public int Count { get; }

    public int this[int place] => _variables is null ? _first + place : _variables[place];

    /// <summary>The first and the last place of the block that has this one.</summary>
    public (int First, int Last) BlockAt(int place) =>
        _blocks is null ? (place / _size * _size, Math.Min((place / _size * _size) + _size, Count) - 1) : _blocks[place];

    /// <summary>Copies its own variables from one point to another.</summary>
    public void Copy(ReadOnlySpan<double> from, Span<double> to)
    {
        for (var place = 0; place < Count; place++)
        {
            to[this[place]] = from[this[place]];
        }
    }

    /// <summary>Copies all other variables.</summary>
    public void CopyOthers(ReadOnlySpan<double> from, Span<double> to)
    {
        if (_variables is null)
        {
            from[.._first].CopyTo(to);
            from[(_first + Count)..].CopyTo(to[(_first + Count)..]);
            return;
        }

        double[] joined = [.. from];
        Copy(to, joined);
        joined.CopyTo(to);
    }
}
