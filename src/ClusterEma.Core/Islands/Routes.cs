using ClusterEma.Kernels;

namespace ClusterEma;

/// <summary>Who sends migrants to whom after one epoch. Both lists are in island order, and no island is its own neighbour.</summary>
internal sealed record Routes(int[][] Destinations, int[][] Sources)
{
    public static Routes Of(Topology topology, int islands, ulong seed)
    {
        var random = new Generator(seed);
        var destinations = new int[islands][];
        var sources = Enumerable.Range(0, islands).Select(_ => new List<int>()).ToArray();
        for (var island = 0; island < islands; island++)
        {
            destinations[island] = [.. Neighbours(topology, island, islands, random).Except([island]).Order()];
            Array.ForEach(destinations[island], destination => sources[destination].Add(island));
        }

        return new Routes(destinations, [.. sources.Select(list => list.ToArray())]);
    }

    /// <summary>The first island sends to every other, and nobody else sends.</summary>
    public static Routes FromFirst(int islands) => new(
        [[.. Enumerable.Range(1, islands - 1)], .. Enumerable.Repeat<int[]>([], islands - 1)],
        [[], .. Enumerable.Repeat<int[]>([0], islands - 1)]);

    private static IEnumerable<int> Neighbours(Topology topology, int island, int islands, Generator random) => topology switch
    {
        Topology.Ring => [(island + 1) % islands],
        Topology.Torus => TorusNeighbours(island, islands),
        Topology.Star => island == 0 ? Enumerable.Range(0, islands) : [0],
        Topology.Full => Enumerable.Range(0, islands),
        Topology.Random => [random.BelowExcept(islands, island)],
        _ => [],
    };

    private static int[] TorusNeighbours(int island, int islands)
    {
        var rows = Enumerable.Range(1, (int)Math.Sqrt(islands)).Last(count => islands % count == 0);
        var columns = islands / rows;
        var (row, column) = Math.DivRem(island, columns);
        int At(int r, int c) => ((r + rows) % rows * columns) + ((c + columns) % columns);
        return [At(row - 1, column), At(row + 1, column), At(row, column - 1), At(row, column + 1)];
    }
}
