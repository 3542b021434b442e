using System.Collections.Concurrent;
using ClusterEma.Problems.Catalogue.Cec2017;
using ClusterEma.Problems.Text;

namespace ClusterEma.Problems.Catalogue.Lsgo;

/// <summary>The organisers' files for one function.</summary>
internal sealed class LsgoData(LsgoDefinition definition)
{
    public const string FolderVariable = "EMA_LSGO_DATA";

    private const string Origin = "the cdatafiles folder of https://github.com/dmolina/cec2013lsgo";

    private static readonly ConcurrentDictionary<(string Folder, int Number), SourceFiles> Cache = new();

    /// <summary>The files, once they are checked. A process reads them once.</summary>
    public SourceFiles Read(string? folder) => string.IsNullOrWhiteSpace(folder)
        ? throw new InputException(
            $"'{definition.Name}' needs the official CEC 2013 data: set {FolderVariable} to a copy of {Origin}. "
            + "Or give --shift SEED for an unofficial instance, which needs no data.")
        : Cache.GetOrAdd((Path.GetFullPath(folder), definition.Number), key => Extract(key.Folder));

    public LsgoInstance Instance(SourceFiles files) => Parse(name => (files[name], name));

    private SourceFiles Extract(string folder)
    {
        var texts = new Dictionary<string, string>();
        Parse(name =>
        {
            var path = Path.Combine(folder, name);
            return File.Exists(path)
                ? (texts[name] = TextFile.Read(path, DataFile.MostBytes), path)
                : throw new InputException($"{path} is missing. {FolderVariable} should name a copy of {Origin}.");
        });
        return new SourceFiles(texts);
    }

    private LsgoInstance Parse(Func<string, (string Text, string Place)> open)
    {
        (double[] Numbers, string Place) Part(string part, int count)
        {
            var (text, place) = open($"F{definition.Number}-{part}.txt");
            return (DataFile.Numbers(text.Replace(',', ' '), place, count), place);
        }

        // Rosenbrock's optimum is 1 beyond its origin.
        var origin = Part("xopt", definition.OriginLength);
        Require(origin.Numbers.All(x => Math.Abs(x) <= definition.Bound + 1), origin.Place, "a shift lies outside the bounds");
        if (definition.Blocks == 0)
        {
            return LsgoInstance.Plain(origin.Numbers);
        }

        var (order, sizes, weights) = (Part("p", definition.Dimension), Part("s", definition.Blocks), Part("w", definition.Blocks));
        Require(
            sizes.Numbers.All(size => LsgoDefinition.BlockSizes.Any(known => known == size)) && sizes.Numbers.Sum() == definition.InBlocks,
            sizes.Place,
            $"the blocks must have 25, 50 or 100 variables, and {definition.InBlocks} in all");
        Require(weights.Numbers.All(weight => weight > 0), weights.Place, "a weight is not positive");
        return new(
            origin.Numbers,
            DataFile.Places(order.Numbers, order.Place),
            Array.ConvertAll(sizes.Numbers, size => (int)size),
            weights.Numbers,
            [.. LsgoDefinition.BlockSizes.Select(size => new Rotation([.. Part($"R{size}", size * size).Numbers.Chunk(size)]))]);
    }

    private static void Require(bool holds, string place, string reason)
    {
        if (!holds)
        {
            throw DataFile.Damaged(place, reason);
        }
    }
}
