using ClusterEma.Kernels;
using ClusterEma.Problems.Catalogue.Bbob;
using ClusterEma.Problems.Catalogue.Cec2017;

namespace ClusterEma.Problems.Catalogue.Lsgo;

/// <summary>The numbers that make one instance of a function. The rotations are those of <see cref="LsgoDefinition.BlockSizes"/>.</summary>
internal sealed record LsgoInstance(double[] Origin, int[] Order, int[] Sizes, double[] Weights, Rotation[] Rotations)
{
    // Sets an instance's random numbers apart from those of a run with the same seed.
    private const ulong Stream = 0x4C53474F;

    /// <summary>An instance without blocks, whose variables keep their order.</summary>
    public static LsgoInstance Plain(double[] origin) => new(origin, [.. Enumerable.Range(0, origin.Length)], [], [], []);

    /// <summary>An unofficial instance. It has the official blocks' sizes, and weights of 10^(3·N(0, 1)) as they do.</summary>
    public static LsgoInstance Draw(LsgoDefinition definition, long seed)
    {
        var random = new Generator(Generator.Derive(Generator.Derive((ulong)seed, Stream), (ulong)definition.Number));
        var origin = Array.ConvertAll(new double[definition.OriginLength], _ => definition.Bound * ((1.6 * random.Uniform()) - 0.8));
        if (definition.Blocks == 0)
        {
            return Plain(origin);
        }

        int[] counts = definition.Blocks == 7 ? [4, 2, 1] : [10, 5, 5];
        int[] sizes = [.. LsgoDefinition.BlockSizes.Zip(counts, Enumerable.Repeat).SelectMany(same => same).OrderBy(_ => random.Bits())];
        return new(
            origin,
            [.. Enumerable.Range(0, definition.Dimension).OrderBy(_ => random.Bits())],
            sizes,
            Array.ConvertAll(sizes, _ => Portable.Pow(10, 3 * SeededFrames.Normal(random))),
            [.. LsgoDefinition.BlockSizes.Select(size => SeededFrames.Orthogonal(size, random))]);
    }

    public LsgoBlock[] Blocks(LsgoDefinition definition)
    {
        var (blocks, taken) = (new List<LsgoBlock>(), 0);
        foreach (var (k, size) in Sizes.Index())
        {
            var places = Order.AsSpan(taken - (k * definition.Overlap), size).ToArray();
            var origin = definition.Conflicts ? Origin[taken..(taken + size)] : OriginOf(places);
            blocks.Add(new(definition.Basis, places, origin, Array.Find(Rotations, rotation => rotation.Size == size), Weights[k]));
            taken += size;
        }

        return taken < Order.Length ? [.. blocks, new(definition.Rest, Order[taken..], OriginOf(Order[taken..]), null, 1)] : [.. blocks];
    }

    private double[] OriginOf(int[] places) => Array.ConvertAll(places, place => Origin[place]);
}
