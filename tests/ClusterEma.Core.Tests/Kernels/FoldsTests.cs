using System.Runtime.Intrinsics;
using ClusterEma.Kernels;

namespace ClusterEma.Core.Tests.Kernels;

public sealed class FoldsTests
{
    [Fact]
    public void A_fold_sees_each_coordinate_once_with_its_index_and_its_successor()
    {
        for (var length = 1; length <= 41; length++)
        {
            var z = new Displacement([.. Enumerable.Range(101, length).Select(i => (double)i)], [.. Enumerable.Repeat(100.0, length)]);
            var seen = new List<(int, double)>();
            Assert.Equal(length, Folds.Apply<Recorder, List<(int, double)>>(new(seen), z));
            Assert.Equal(Enumerable.Range(0, length).Select(i => (i, i + 1.0)), seen);
            Assert.Equal(Enumerable.Range(1, length - 1).Sum(i => (1000 * i) + i + 1), Folds.Sum<Link>(z));
        }
    }

    [Fact]
    public void An_origin_shorter_than_the_point_is_refused() =>
        Assert.Throws<ArgumentOutOfRangeException>(() => Folds.Sum<Link>(new Displacement(new double[16], new double[15])));

    private readonly record struct Recorder(List<(int, double)> Start) : IFold<List<(int, double)>>
    {
        public List<(int, double)> Add(List<(int, double)> state, Block block)
        {
            var live = Enumerable.Range(0, Lanes.Width).Where(lane => block.Live[lane] != 0);
            state.AddRange(live.Select(lane => (block.Index + lane, block.Z[lane])));
            return state;
        }

        public double Finish(List<(int, double)> state) => state.Count;
    }

    private readonly struct Link : ITerm
    {
        public static bool IsChained => true;

        public static Vector512<double> Of(Block block) => (1000 * block.Z) + block.Next;
    }
}
