using ClusterEma.State;

namespace ClusterEma.Algorithms.Auto.Searches;

/// <summary>What a few evaluations have shown of a problem.</summary>
/// <param name="Block">
/// The cost is a sum over blocks of at most this many variables, and 0 where it is not. They are the <see cref="Groups"/>, or without any
/// neighbours.
/// </param>
/// <param name="Planes">The equalities that are linear, as <see cref="Algorithms.Planes"/> takes them.</param>
internal sealed record Structure(int Block, double[] Planes)
{
    public static Structure None { get; } = new(0, []);

    /// <summary>Sets of variables that interact. No variable is in two.</summary>
    public int[][] Groups { get; init; } = [];

    /// <summary>Whether groups interact with each other. They must then take turns often, which only those of one island can.</summary>
    public bool AreLinked { get; init; }

    /// <summary>Whether a search for groups would show nothing new.</summary>
    public bool IsSettled { get; init; }

    /// <summary>What is left once the cost has turned out to be no such sum.</summary>
    public Structure Refuted() => this with { Block = 0, IsSettled = Groups is not [] };

    public static Structure Persist(Archive archive, Structure? saved)
    {
        saved ??= None;
        var ((block, planes), groups, areLinked, isSettled) = (saved, saved.Groups.ToList(), saved.AreLinked, saved.IsSettled);
        archive.Value(ref block);
        archive.Array(ref planes);
        if (!archive.IsFirstFormat)
        {
            archive.Arrays(groups);
            archive.Value(ref areLinked);
            archive.Value(ref isSettled);
        }

        return new(block, planes) { Groups = [.. groups], AreLinked = areLinked, IsSettled = isSettled };
    }

    /// <summary>
    /// The sets of variables that islands can share out: the groups, after those that are in none. Unless the cost is a sum over blocks,
    /// these may hide more groups, and stay together.
    /// </summary>
    public IEnumerable<int[]> Units(int dimension) =>
        Enumerable.Range(0, dimension).Except(Groups.SelectMany(group => group)).Chunk(Block > 0 ? 2 : dimension).Concat(Groups);
}

/// <summary>A search that looks for a <see cref="Structure"/>.</summary>
internal interface IProbe
{
    Structure? Found { get; }
}
