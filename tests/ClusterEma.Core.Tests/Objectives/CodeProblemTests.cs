namespace ClusterEma.Core.Tests.Objectives;

public sealed class CodeProblemTests
{
    private static readonly Variable[] Variables =
        [Variable.Vector("v", [0, 0], [1, 5]), Variable.Choice("wood", "oak", "ash"), Variable.Integer("count", 1, 9)];

    private static readonly Problem Plain = Problem.Minimize(p => p.Sum(), Variables);

    [Fact]
    public void Objectives_and_solutions_read_variables_by_name()
    {
        var solution = Problem.Maximize(p => p.Vector("v")[1] + (10 * p["count"]) + (p.Label("wood") == "ash" ? 100 : 0), Variables)
            .Evaluate(1, 4, 1, 7);
        Assert.Equal((174, 7, "ash"), (solution.Value, solution["count"], solution.Label("wood")));
        Assert.Equal([1, 4], solution.Vector("v"));
        Assert.Equal([1, 4, 1, 7], solution.ToArray());
    }

    [Fact]
    public void Constraints_limit_lambdas_and_outputs_of_the_one_call()
    {
        var calls = 0;
        var problem = Problem.Minimize(p => new Response(++calls) { ["stress"] = 10 * p["count"] }, Variables)
            .SubjectTo("stress", Limit.AtMost(25))
            .SubjectTo("stress", Limit.AtLeast(5))
            .SubjectTo("balance", p => p[0] + p[1], Limit.EqualTo(2))
            .WithTolerance(0.75);
        ConstraintValue[] expected = [new("stress", false, 5, -5), new("stress", false, -25, 25), new("balance", true, 0.5, 0.25)];
        Assert.Equal(expected, problem.Evaluate(0.5, 2, 0, 3).Constraints);
        Assert.Equal(1, calls);
    }

    [Fact]
    public void Mistakes_are_named()
    {
        static void Refused(string start, Func<object> mistake) =>
            Assert.StartsWith(start, Assert.Throws<InputException>(mistake).Message, StringComparison.Ordinal);
        static Solution Reading(Func<Candidate, double> objective) => Problem.Minimize(objective, Variables).Evaluate(0, 0, 0, 1);
        Refused("There is no variable 'cuont'. Did you mean 'count'?", () => Reading(p => p["cuont"]));
        Refused("Variable 'v' is a vector", () => Reading(p => p["v"]));
        Refused("Variable 'count' is not a choice", () => Reading(p => p.Label("count").Length));
        Refused("count = 10 is outside 1 to 9.", () => Plain.Evaluate(0, 0, 0, 10));
        Refused("The response has no output 'mass'.", () => Plain.SubjectTo("mass", Limit.AtMost(1)).Evaluate(0, 0, 0, 1));
        Refused("Two constraints are named 'a'.", () => Plain.SubjectTo("a", Limit.AtMost(1)).SubjectTo("a", Limit.AtMost(2)));
        Refused("A limit must be a finite number", () => Limit.AtMost(double.NaN));
        Refused("The tolerance must be", () => Plain.WithTolerance(-1));
        Refused("The problem 'test' is from a file", () => TestProblems.Sphere(1).SubjectTo("a", Limit.AtMost(1)));
        Refused("There is an algorithm named 'EMA'", () => new RunOptions().WithAlgorithm("EMA", context => new Climber(context)));
        Refused("An algorithm's name", () => new RunOptions().WithAlgorithm("a,b", context => new Climber(context)));
    }

    [Fact]
    public void Every_island_welcomes_the_starting_points_best_first()
    {
        var climbers = new List<Climber>();
        var options = new RunOptions { Islands = 3, Topology = Topology.None, Evaluations = 99, StartingPoints = [[20], [16], [90]] }
            .WithAlgorithm("climber", context =>
            {
                climbers.Add(new Climber(context));
                return climbers[^1];
            });
        new PlainLoop(TestProblems.Sphere(1), options).Run();
        Assert.Equal(3, climbers.Count);
        Assert.All(climbers, climber => Assert.Equal([16, 20, 90], climber.Welcomed.Select(point => point.Coordinates[0])));
    }
}
