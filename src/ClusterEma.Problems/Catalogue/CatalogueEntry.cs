using ClusterEma.Problems.Text;

namespace ClusterEma.Problems.Catalogue;

/// <summary>A problem that can be run by name. <paramref name="source"/> is the publication whose form and bounds it has.</summary>
internal abstract class CatalogueEntry(string name, string summary, string source)
{
    public string Name => name;

    public string Summary => summary;

    public string Source => source;

    public int DefaultDimension { get; init; } = 30;

    public bool IsScalable { get; init; } = true;

    /// <summary>The fewest variables for which a scalable problem is defined.</summary>
    public int LeastDimension { get; init; } = 1;

    public Sense Sense { get; init; }

    public int Objectives { get; init; } = 1;

    public double? BestKnown { get; init; }

    /// <summary>The box, for display.</summary>
    public abstract string Bounds { get; }

    public abstract Problem Create(int? dimension, long? shift);

    /// <summary>Creates it from what <see cref="Files"/> gave, perhaps on another machine.</summary>
    public virtual Problem Create(int? dimension, long? shift, SourceFiles files) => Create(dimension, shift);

    /// <summary>Reads the data that the problem needs from this machine.</summary>
    public virtual SourceFiles Files(int? dimension, long? shift) => SourceFiles.None;

    /// <summary>A point where the problem takes <see cref="BestKnown"/>, if one is known.</summary>
    public abstract double[]? Optimum(int? dimension, long? shift);

    protected int CheckedDimension(int? dimension) => dimension switch
    {
        null => DefaultDimension,
        _ when !IsScalable && dimension != DefaultDimension =>
            throw new InputException($"'{Name}' always has {DefaultDimension} variables, not {dimension}.") { Option = "dim" },
        _ when dimension < LeastDimension || dimension > Variable.MostNumbers =>
            throw new InputException($"'{Name}' takes {LeastDimension} to {Variable.MostNumbers} variables, not {dimension}.")
            {
                Option = "dim",
            },
        _ => dimension.Value,
    };
}
