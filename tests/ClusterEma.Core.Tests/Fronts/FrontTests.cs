using ClusterEma.Fronts;
using CsCheck;

namespace ClusterEma.Core.Tests.Fronts;

public sealed class FrontTests
{
    private static readonly Gen<double[][]> Clouds = Gen.Int[2, 6].SelectMany(objectives =>
        Gen.Int[0, 4].Select(step => step / 4.0).Array[objectives].Array[1, 25]);

    // What pagmo 2.18's hypervolume gives for the points of Spiral, from the reference 1.
    [Theory]
    [InlineData(2, 0.3450244231029302)]
    [InlineData(3, 0.4626557973658725)]
    [InlineData(5, 0.4687798338961559)]
    [InlineData(8, 0.3738971941599186)]
    public void The_hypervolume_is_that_of_pagmo_and_its_estimate_is_near(int objectives, double expected)
    {
        var margins = Array.ConvertAll(Spiral(objectives, 40), costs => Array.ConvertAll(costs, cost => 1 - cost));

        Assert.Equal(expected, Hypervolume.Exact(margins), 1e-13);
        Assert.Equal(expected, Rays.Of(objectives).Volume(margins), 0.02 * expected);
    }

    [Fact]
    public void On_a_grid_the_hypervolume_is_the_count_of_covered_cells() => Clouds.Sample(
        margins =>
        {
            var objectives = margins[0].Length;
            var cells = Enumerable.Range(0, 1 << (2 * objectives))
                .Count(cell =>
                    margins.Any(point => point.Select((margin, j) => ((cell >> (2 * j)) & 3) < 4 * margin).All(covers => covers)));
            Assert.Equal(cells / Math.Pow(4, objectives), Hypervolume.Exact(margins), 1e-12);
        },
        seed: "0000000000001");

    [Fact]
    public void A_front_with_room_holds_exactly_the_points_that_no_other_dominates() => Clouds.Sample(
        points =>
        {
            var front = new Front([.. points[0].Select((_, j) => j == 1 ? -1.0 : 1)], 100);
            Array.ForEach(points, costs => front.Offer([], [.. costs.Select((cost, j) => j == 1 ? -cost : cost)], null));

            var expected = points.Where(own => !points.Any(other => Dominates(other, own))).Select(Text).Distinct();
            Assert.Equal(expected.Order(), front.Costs().Select(Text).Order());
        },
        seed: "0000000000002");

    [Theory]
    [InlineData(2)]
    [InlineData(4)]
    public void A_thinned_front_keeps_its_ends_and_more_hypervolume_than_an_even_sample_in_any_units(int objectives)
    {
        var points = Array.ConvertAll(Spiral(objectives, 3000), costs => costs.Select((cost, j) => cost * Math.Pow(1000, j)).ToArray());
        var (front, scale) = (new Front([.. points[0].Select(_ => 1.0)], 60), Scale.Of(points));
        Array.ForEach(points, costs => front.Offer([], costs, null));

        var shown = Array.ConvertAll(Selection.Subset(front.Costs(), 30), place => front.Costs()[place]);

        Assert.InRange(front.Count, 60, 119);
        Assert.Equal(30, shown.Length);
        Assert.All(Enumerable.Range(0, objectives), j => Assert.Equal(points.Min(p => p[j]), shown.Min(p => p[j]), 1e-6 * scale.Range[j]));
        Assert.True(scale.HypervolumeOf(shown) > scale.HypervolumeOf(points.Take(30)));
    }

    [Fact]
    public void A_best_value_is_shown_although_the_range_dwarfs_its_lead()
    {
        double[][] costs = [.. Enumerable.Range(0, 2000).Select(i => 1 + (i / 10.0)).Select(size => new[] { size, Math.Pow(size, -2) })];

        Assert.Contains(costs.Length - 1, Selection.Subset(costs, 10));
    }

    [Fact]
    public void A_point_that_gains_a_hair_for_a_huge_loss_does_not_stretch_the_scale()
    {
        double[][] costs = [.. Enumerable.Range(0, 11).Select(i => new[] { i / 10.0, 1 - (i / 10.0) }), [-1e-9, 1e6]];

        Assert.Equal(1, Scale.Of(costs).Range[1], 1e-6);
        Assert.Equal(5, Selection.Balanced(costs));
    }

    [Fact]
    public void A_long_tail_keeps_points_of_its_own_and_counts_for_the_balanced_point()
    {
        // Beams by mass, sag and height. Only the tallest grow wider, and they are most of the range of the mass.
        static double[] Beam(double width, double height) => [width * height, 1 / (width * Math.Pow(height, 3)), height];
        double[][] costs =
        [
            .. Enumerable.Range(0, 360).Select(i => Beam(20 + (i % 12 * 3), 20 + (i / 12))),
            .. Enumerable.Range(1, 40).Select(i => Beam(20 + (2 * i), 50 + (6 * i))),
        ];
        var (core, whole) = (Scale.Of(costs), Scale.Of(costs, withTails: true));

        var masses = Array.ConvertAll(Selection.Subset(costs, 60), place => costs[place][0] - core.Ideal[0]);

        Assert.True(whole.Range[0] > 5 * core.Range[0]);
        Assert.Contains(masses, mass => mass > Scale.Reference * core.Range[0] && mass < whole.Range[0] / 2);
        Assert.Equal(costs.Min(point => whole.Apply(point).Max()), whole.Apply(costs[Selection.Balanced(costs)]).Max());
    }

    private static bool Dominates(double[] a, double[] b) => a.Zip(b).All(pair => pair.First <= pair.Second) && !a.SequenceEqual(b);

    private static string Text(double[] costs) => string.Join(' ', costs.Select(cost => (int)(4 * cost)));

    // Points of a sphere with radius 0.9, in directions that follow from the fractional parts of square roots.
    private static double[][] Spiral(int objectives, int count) =>
    [
        .. Enumerable.Range(1, count).Select(i => Enumerable.Range(0, objectives).Select(j => i * Math.Sqrt(2 + (11 * j)) % 1).ToArray())
            .Select(ray => Array.ConvertAll(ray, x => 0.9 * x / Math.Sqrt(ray.Sum(y => y * y)))),
    ];
}
