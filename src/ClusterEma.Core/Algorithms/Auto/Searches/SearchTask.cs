using ClusterEma.Kernels;
using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Auto.Searches;

/// <summary>When a task takes in migrants.</summary>
internal enum Intake
{
    /// <summary>Near its end. A population that receives a better point too early gives up its own search.</summary>
    Late,

    /// <summary>All along, and it begins with its island's elites.</summary>
    Always,

    /// <summary>Never, so that its result shows what it can do alone.</summary>
    Never,
}

/// <summary>One start of the search with the number <paramref name="Search"/>, and the most evaluations that it may have.</summary>
internal sealed record SearchTask(int Search, long Budget, ulong Seed)
{
    public Evaluated? Start { get; init; }

    public Structure Structure { get; init; } = Structure.None;

    /// <summary>Which of how many parts of the variables it works on.</summary>
    public int Part { get; init; }

    public int Parts { get; init; } = 1;

    /// <summary>A point whose magnitudes narrow the bounds, or none. See <see cref="Magnitudes"/>.</summary>
    public double[] Around { get; init; } = [];

    /// <summary>Whether it is to average noise out, and to say which point is the answer.</summary>
    public bool IsNoisy { get; init; }

    /// <summary>Whether it has its budget only because the cost looked like a sum over blocks.</summary>
    public bool IsBet { get; init; }

    public Intake Intake { get; init; }

    public SearchInfo Info => SearchRegistry.Find(Search);

    public static SearchTask Persist(Archive archive, SearchTask? saved)
    {
        var task = saved ?? new SearchTask(0, 0, 0);
        var ((search, budget, seed), start, part, parts) = (task, task.Start, task.Part, task.Parts);
        archive.Value(ref search);
        archive.Value(ref budget);
        archive.Value(ref seed);
        archive.Value(ref part);
        archive.Value(ref parts);
        archive.Optional(ref start, Evaluated.Persist);
        var structure = Structure.Persist(archive, saved?.Structure);
        var (around, isNoisy, isBet, intake) = (task.Around, task.IsNoisy, task.IsBet, task.Intake);
        if (!archive.IsFirstFormat)
        {
            archive.Array(ref around);
            archive.Value(ref isNoisy);
            archive.Value(ref isBet);
            archive.Value(ref intake);
        }

        return new(SearchRegistry.Find(search).Number, budget, seed)
        {
            Start = start,
            Part = part,
            Parts = parts,
            Structure = structure,
            Around = around,
            IsNoisy = isNoisy,
            IsBet = isBet,
            Intake = intake,
        };
    }

    /// <summary>What a copy does while this task waits for its batch.</summary>
    public SearchTask Beside(int copy) => this with { Search = Info.Beside(Info)!.Number, Seed = Generator.Derive(Seed, (ulong)copy) };

    public Patch PatchOf(int dimension)
    {
        if (Structure.Groups is not [])
        {
            return new Patch(OwnUnits(dimension));
        }

        var block = Math.Max(2, Structure.Block);
        int Edge(int part) => part == Parts ? dimension : (int)((long)dimension * part / Parts) / block * block;
        return new Patch(Edge(Part), Edge(Part + 1) - Edge(Part), block);
    }

    public IEnumerable<int[]> OwnGroups(int dimension) => OwnUnits(dimension).Intersect(Structure.Groups);

    public Box BoxIn(Box whole) => Around is [] ? whole : Magnitudes.Around(whole, Around);

    public Algorithm Create(AlgorithmSetup island)
    {
        var box = BoxIn(island.Box);
        var planes = Structure.Planes.Length > 0 ? new Planes(box, Structure.Planes) : null;
        return Info.Create(
            island with { Box = box, Seed = Seed, Horizon = new Horizon(Budget), Start = Start, Planes = planes, IsNoisy = IsNoisy }, this);
    }

    private IEnumerable<int[]> OwnUnits(int dimension) => Structure.Units(dimension).Where((_, unit) => unit % Parts == Part);
}
