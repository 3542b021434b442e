using ClusterEma.Algorithms.Baselines;
using ClusterEma.Kernels;
using ClusterEma.Model;

namespace ClusterEma.Core.Tests.Algorithms;

public sealed class BaselineTests
{
    [Theory]
    [InlineData(1, 20)]
    [InlineData(0, 1)]
    public void A_trial_of_de_takes_coordinates_from_a_plus_half_of_b_minus_c_and_always_one(double rate, int taken)
    {
        var de = new Dialogue("de", 20, ("population", 4), ("cr", rate));
        var members = de.Step();
        de.Widen();
        foreach (var (i, trial) in de.Step().Index())
        {
            var others = members.Where((_, other) => other != i).ToArray();
            var donors = from a in others
                         from b in others
                         from c in others
                         where a != b && b != c && a != c
                         select a.Select((x, j) => x + (0.5 * (b[j] - c[j])));
            Assert.Equal(taken, donors.Max(donor => donor.Where((x, j) => x == trial[j]).Count()));
            Assert.Equal(20 - taken, trial.Where((x, j) => x == members[i][j]).Count());
        }
    }

    [Fact]
    public void A_particle_is_pulled_towards_the_leader_and_keeps_a_part_of_its_velocity()
    {
        var pso = new Dialogue("pso", 1000, ("population", 2), ("c2", 0.4), ("inertia", 0.5), ("speed-limit", 1));
        var start = pso.Step();
        pso.Widen();
        var next = pso.Step((_, i) => i == 1 ? -1 : 9);
        Dialogue.AssertUniform(0, 0.4, Dialogue.Fractions(start[1], next[1], start[0]));

        // It now leads, so only inertia is left.
        Assert.All(Dialogue.Fractions(start[1], pso.Step()[1], next[1]), fraction => Assert.Equal(1.5, fraction, 1e-6));
    }

    [Fact]
    public void An_immigrant_becomes_the_worst_particles_personal_best()
    {
        var pso = new Dialogue("pso", 1000, ("population", 2), ("c1", 0.4), ("c2", 0), ("speed-limit", 1));
        var start = pso.Step();
        pso.Algorithm.Welcome(new Evaluated(new double[1000], [0.5], new Fitness(0.5, 0)));
        var next = pso.Step();
        Assert.Equal(start[0], next[0]);
        Dialogue.AssertUniform(0, 0.4, Dialogue.Fractions(start[1], next[1], new double[1000]));
    }

    [Fact]
    public void A_complex_reflects_its_worst_then_contracts_then_takes_any_point()
    {
        var sce = new Dialogue("sce", 3, ("population", 6), ("complexes", 2), ("parents", 3));
        var members = sce.Step();
        sce.Widen();
        double[] Along(int complex, double r) =>
            [.. Enumerable.Range(0, 3).Select(j =>
                (r * (members[complex][j] + members[complex + 2][j]) / 2) + ((1 - r) * members[complex + 4][j]))];
        void AssertAlong(double r, double[][] trials) =>
            Assert.All(trials.Index(), trial => Assert.Equal(Along(trial.Index, r), trial.Item, (x, y) => Math.Abs(x - y) < 1e-8));

        AssertAlong(2, sce.Step(100));
        AssertAlong(0.5, sce.Step(100));
        (members[4], members[5]) = sce.Step(100) is [var first, var second] ? (first, second) : default;
        Assert.True(members[4].Max(Math.Abs) > 1000);

        // Those points stay although they are worse, and are the next to be reflected.
        AssertAlong(2, sce.Step(100));
    }

    [Fact]
    public void The_better_members_of_a_complex_are_likelier_parents()
    {
        var random = new Generator(1);
        var counts = Enumerable.Range(0, 100_000).CountBy(_ => Complex.Triangular(random, 4)).OrderBy(count => count.Key);
        Assert.Equal([0.4, 0.3, 0.2, 0.1], counts.Select(count => Math.Round(count.Value / 100_000.0, 2)));
    }

    [Fact]
    public void Random_search_fills_the_box_evenly_in_every_batch()
    {
        var search = new Dialogue("random", 20);
        Assert.All([search.Step(), search.Step()], batch => Dialogue.AssertUniform(-10, 10, [.. batch.SelectMany(point => point)]));
    }
}
