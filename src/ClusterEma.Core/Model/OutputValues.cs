using ClusterEma.State;

namespace ClusterEma.Model;

/// <summary>The named outputs of one call of the user's code. The arrays are never changed.</summary>
/// <param name="Names">Empty where they are the problem's <see cref="Problem.NamedOutputs"/>.</param>
/// <param name="Numbers">For each output its number, or those of a vector.</param>
internal sealed record OutputValues(string[] Names, double[][] Numbers)
{
    /// <summary>A result shows no more numbers than this, so a point keeps no more.</summary>
    public const int MostKept = 100_000;

    public long Count => Numbers.Sum(numbers => (long)numbers.Length);

    public static OutputValues Persist(Archive archive, OutputValues? saved)
    {
        List<char[]> names = [.. saved?.Names.Select(name => name.ToCharArray()) ?? []];
        List<double[]> numbers = [.. saved?.Numbers ?? []];
        archive.Arrays(names);
        archive.Arrays(numbers);
        return saved ?? new([.. names.Select(name => new string(name))], [.. numbers]);
    }
}
