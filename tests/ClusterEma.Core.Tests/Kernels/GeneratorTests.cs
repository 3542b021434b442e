using System.Numerics;
using ClusterEma.Kernels;
using ClusterEma.State;

namespace ClusterEma.Core.Tests.Kernels;

public sealed class GeneratorTests
{
    [Fact]
    public void Derived_seeds_are_the_outputs_of_SplitMix64() => Assert.Equal(
        [6457827717110365317, 3203168211198807973, 9817491932198370423, 4593380528125082431, 16408922859458223821],
        Enumerable.Range(0, 5).Select(i => Generator.Derive(1234567, (ulong)i)));

    [Fact]
    public void The_reference_recurrence_gives_the_known_outputs_of_xoshiro256_plus_plus()
    {
        ulong[] state = [1, 2, 3, 4];
        var outputs = Enumerable.Range(0, 4).Select(_ => Next(state).PlusPlus);
        Assert.Equal([41943041ul, 58720359, 3588806011781223, 3591011842654386], outputs);
    }

    [Fact]
    public void Single_numbers_follow_xoshiro256_plus_plus()
    {
        var (random, state) = (new Generator(42), Words(42, 0, 1));
        for (var i = 0; i < 1000; i++)
        {
            Assert.Equal(Next(state).PlusPlus, random.Bits());
        }
    }

    [Fact]
    public void Each_lane_follows_its_own_stream_of_xoshiro256_plus()
    {
        var random = new Generator(42);
        var states = Enumerable.Range(0, Lanes.Width).Select(lane => Words(42, 4 + lane, Lanes.Width)).ToArray();
        for (var i = 0; i < 1000; i++)
        {
            var drawn = random.Wide.Uniform();
            Assert.All(states, (state, lane) => Assert.Equal(Math.ScaleB(Next(state).Plus >> 12, -52), drawn[lane]));
        }
    }

    [Fact]
    public void Uniform_numbers_reach_0_and_stay_below_1() =>
        Assert.Equal((0, Math.BitDecrement(1)), (Generator.ToUniform(0), Generator.ToUniform(ulong.MaxValue)));

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    [InlineData(4)]
    public void Every_index_but_the_taken_one_is_equally_likely(int taken)
    {
        var random = new Generator(3);
        var counts = Enumerable.Range(0, 40_000).CountBy(_ => random.BelowExcept(5, taken)).ToDictionary();

        Assert.Equal(Enumerable.Range(0, 5).Except([taken]), counts.Keys.Order());
        Assert.All(counts.Values, count => Assert.InRange(count, 9600, 10_400));
        Assert.Equal(0, random.BelowExcept(1, 0));
    }

    [Fact]
    public void A_restored_generator_goes_on_like_the_saved_one()
    {
        var (saved, restored) = (new Generator(1), new Generator(2));
        using var stream = new MemoryStream();
        saved.Persist(Archive.Saving(stream));
        stream.Position = 0;
        restored.Persist(Archive.Restoring(stream));
        for (var i = 0; i < 10; i++)
        {
            Assert.Equal((saved.Bits(), saved.Wide.Uniform()), (restored.Bits(), restored.Wide.Uniform()));
        }
    }

    private static ulong[] Words(ulong seed, int first, int stride) =>
        [.. Enumerable.Range(0, 4).Select(i => Generator.Derive(seed, (ulong)(first + (i * stride))))];

    // Blackman and Vigna 2021: one step of the linear engine, with both scramblers.
    private static (ulong Plus, ulong PlusPlus) Next(ulong[] s)
    {
        var (a, b, c, d) = (s[0], s[1], s[2], s[3]);
        (s[0], s[1], s[2], s[3]) = (a ^ b ^ d, a ^ b ^ c, a ^ c ^ (b << 17), BitOperations.RotateLeft(b ^ d, 45));
        return (a + d, BitOperations.RotateLeft(a + d, 23) + a);
    }
}
