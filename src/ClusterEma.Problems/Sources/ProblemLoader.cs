using ClusterEma.Problems.Catalogue;
using ClusterEma.Problems.Sources;

namespace ClusterEma;

/// <summary>The problems that <c>ema run</c> takes, for use in code.</summary>
public static class ProblemLoader
{
    /// <summary>The names that <see cref="FromCatalogue"/> knows.</summary>
    public static IReadOnlyList<string> CatalogueNames => [.. ProblemCatalogue.All.Select(entry => entry.Name)];

    /// <summary>A problem of the catalogue.</summary>
    /// <param name="name">Its name, such as <c>rastrigin</c>.</param>
    /// <param name="dimension">The size of a scalable problem.</param>
    /// <param name="shift">A seed that moves its optimum to another place in the box.</param>
    /// <exception cref="InputException">The name is unknown, or the problem does not take that size or a shift.</exception>
    public static Problem FromCatalogue(string name, int? dimension = null, long? shift = null) =>
        ProblemSource.Resolve(ProblemCatalogue.Find(name).Name, dimension, shift).Load().Problem;

    /// <summary>A problem file, and the options of its <c>[run]</c> table. Like <c>ema run</c>, this trusts what the file names.</summary>
    /// <exception cref="InputException">The file cannot be read or has a mistake.</exception>
    public static (Problem Problem, RunOptions Options) FromFile(string path)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(path);

        // A bare name would be looked up in the catalogue first.
        var loaded = ProblemSource.Resolve(Path.GetFileName(path) == path ? Path.Join(".", path) : path, null, null).Load();
        return (loaded.Problem, loaded.Defaults);
    }
}
