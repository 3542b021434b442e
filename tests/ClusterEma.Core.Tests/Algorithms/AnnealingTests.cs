using ClusterEma.Algorithms;
using ClusterEma.Algorithms.Annealing;
using ClusterEma.Algorithms.Auto;
using ClusterEma.Algorithms.Auto.Searches;
using ClusterEma.Kernels;
using ClusterEma.Model;

namespace ClusterEma.Core.Tests.Algorithms;

public sealed class AnnealingTests
{
    [Fact]
    public void Every_move_gives_a_permutation_and_says_whether_it_is_another()
    {
        var (random, changes) = (new Generator(1), new int[OrderMoves.Kinds]);
        foreach (var count in new[] { 2, 3, 5, 12 })
        {
            var moves = new OrderMoves(new Ordering(1, count), random);
            double[] AnyPoint() => [.. Enumerable.Range(0, count + 1).Select(_ => 0.5 + (count * random.Uniform()))];
            var (current, elite) = (AnyPoint(), AnyPoint());
            for (var i = 0; i < 3000; i++)
            {
                moves.Take(current);
                var (trial, kind) = (current.ToArray(), random.Below(OrderMoves.Kinds));

                var isOther = moves.Make((OrderMove)kind, trial, elite);

                Assert.Equal(Enumerable.Range(1, count).Select(place => (double)place), trial.Skip(1).Order());
                Assert.Equal((current[0], !current.SequenceEqual(trial)), (trial[0], isOther));
                (current, changes[kind]) = (trial, changes[kind] + (isOther ? 1 : 0));
            }
        }

        Assert.DoesNotContain(0, changes);
    }

    [Fact]
    public void Points_on_a_circle_are_visited_in_turn()
    {
        const int Count = 40;
        var problem = Problem.Minimize(
            p => Enumerable.Range(0, Count).Sum(k => Math.Abs(Math.Sin(Math.PI * 17 * (p[k] - p[(k + 1) % Count]) / Count))),
            Variable.Permutation("p", Count));

        Assert.Equal(
            Count * Math.Sin(Math.PI / Count), new PlainLoop(problem, new() { Seed = 1, Evaluations = 12_000 }).Result().Best!.Value, 1e-9);
    }

    [Fact]
    public void Once_it_has_measured_linear_equalities_it_nearly_always_keeps_them()
    {
        var (calls, feasible) = (0, 0);
        var problem = Table(5, isFeasible => (calls, feasible) = (calls + 1, feasible + (isFeasible ? 1 : 0)));

        Dialogue.Drive(new Annealer(Setup(problem, 3000)), problem, 3000);

        Assert.InRange(feasible, 0.95 * calls, calls);
    }

    [Fact]
    public void A_constraint_that_only_looked_like_a_sum_is_dropped_from_the_model()
    {
        var box = new SearchSpace([Variable.Integer("x", 0, 1).Repeat(2)]).Box;
        var (model, rows, predicted) = (new AdditiveModel(box, constraints: 2, affordable: 10), new Rows(box, 8), new double[3]);
        static double[] Reading(ReadOnlySpan<double> x) => [x[0], x[0] + (2 * x[1]), x[0] * x[1]];
        while (model.IsMeasuring)
        {
            for (var (row, count) = (0, model.Propose([0, 0], rows)); row < count; row++)
            {
                model.Learn(rows[row], Reading(rows[row]));
            }
        }

        Assert.True(model.Holds(2));
        model.Predict([1, 1], predicted);
        model.Check(predicted, Reading([1, 1]));
        Assert.Equal((true, true, false), (model.Holds(0), model.Holds(1), model.Holds(2)));
    }

    [Fact]
    public void A_choice_is_as_likely_to_move_to_any_other()
    {
        var box = new SearchSpace([Variable.Choice("c", "a", "b", "c", "d", "e")]).Box;
        var random = new Generator(1);
        var moves = new ValueMoves(box, new Repair(box, Limits.None, new AdditiveModel(box, 0, 0), random), random);

        var reached = Enumerable.Range(0, 4000).CountBy(i =>
        {
            double[] point = [1];
            moves.Make(i % 2 == 0 ? ValueMove.Step : ValueMove.Leap, point, []);
            return point[0];
        }).ToDictionary();

        Assert.Equal([0, 2, 3, 4], reached.Keys.Order());
        Assert.All(reached.Values, count => Assert.InRange(count, 900, 1100));
    }

    [Theory]
    [InlineData(null)]
    [InlineData(24)]
    public void An_ordering_beside_other_variables_is_solved_and_restored_exactly(int? parallel)
    {
        // Each item's length is best at its place in the order, as far as their total allows.
        var problem = Problem.Minimize(
                x => Enumerable.Range(0, 6).Sum(k => (k * x[k]) + Math.Pow(x[5 + (int)x[k]] - k, 2)) + Math.Abs(x["n"] - 300),
                Variable.Permutation("order", 6), Variable.Continuous("length", -5, 9).Repeat(6), Variable.LogInteger("n", 1, 1000))
            .SubjectTo("total", x => x.Vector("length").Sum(), Limit.EqualTo(12));
        var options = new RunOptions { Seed = 1, Evaluations = 15_000, Islands = 2, MigrationInterval = 197, Parallel = parallel };

        var tracker = new PlainLoop(problem, options).Run();

        Assert.Equal((35 + 1.5, 0), (Math.Round(tracker.Tally.Best!.Fitness.Cost, 4), tracker.Tally.Best.Fitness.Violation));
        Assert.Contains(tracker.History.Improvements, milestone => milestone.Search == AnnealingSearch.Info.Number);
        Assert.Equal(
            tracker.History.Improvements, new PlainLoop(problem, options) { RestoresEveryEpoch = true }.Run().History.Improvements);
    }

    [Fact]
    public void Any_mix_of_variables_failures_and_parts_spends_its_budget_exactly()
    {
        var random = new Random(3);
        for (var i = 0; i < 60; i++)
        {
            Variable[] all =
            [
                Variable.Permutation("p", random.Next(1, 9)), Variable.Integer("b", 0, 1).Repeat(random.Next(1, 9)),
                Variable.Choice("c", 1.0, 7, 3).Repeat(3), Variable.LogInteger("n", 1, random.Next(1, 500)),
                Variable.Stepped("s", -1, 50, 0.25), Variable.Continuous("x", -2, 2),
            ];
            random.Shuffle(all);
            var problem = Problem.Minimize(x => x.Sum() % 7 < 1 ? double.NaN : Math.Sin(x.Sum()) + x[0], all[..random.Next(1, 7)]);
            problem = i % 3 == 0 ? problem : problem.SubjectTo("sum", x => x.Sum(), i % 3 == 1 ? Limit.AtMost(30) : Limit.EqualTo(30));
            var parts = AutoAlgorithm.Info.Parameters.Where(p => p.Max == 1 && random.Next(5) == 0).Select(p => p.Name);
            var options = new RunOptions
            {
                Seed = i,
                Islands = random.Next(1, 5),
                Evaluations = (long)Math.Pow(3000, random.NextDouble()),
                Parameters = parts.Union(["surrogate"]).ToDictionary(name => name, _ => 0.0),
            };
            Assert.Equal(options.Evaluations, new PlainLoop(problem, options).Result().Evaluations);
        }
    }

    private static AlgorithmSetup Setup(Problem problem, long budget) =>
        new(problem.Space.Box, new Settings(AutoAlgorithm.Info, new Dictionary<string, double>()), 1, new Horizon(budget))
        {
            Limits = problem.Limits,
        };

    // A square of zeros and ones with a single one in each row and each column.
    private static Problem Table(int size, Action<bool> onCall) => TestProblems.Of(
        [Variable.Integer("x", 0, 1).Repeat(size, size)],
        (x, sums) =>
        {
            var cost = 0.0;
            sums.Fill(-1);
            for (var i = 0; i < x.Length; i++)
            {
                cost += x[i] * (i * i % 11);
                sums[i / size] += x[i];
                sums[size + (i % size)] += x[i];
            }

            onCall(!sums.ContainsAnyExcept(0));
            return cost;
        },
        Sense.Minimize,
        [.. Enumerable.Range(0, 2 * size).Select(line => new Constraint($"line {line}", IsEquality: true))]);
}
