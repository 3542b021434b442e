using System.Text.Json;
using ClusterEma.Json;
using ClusterEma.Kernels;
using ClusterEma.Model;
using ClusterEma.Registry;

namespace ClusterEma.Core.Tests.Model;

/// <summary>Permutations, matrices and whole numbers on a log scale, from the box to the result.</summary>
public sealed class OrderingVariableTests
{
    private static readonly Variable[] Mixed =
    [
        Variable.Continuous("fixed", 2, 2), Variable.Permutation("order", 7), Variable.LogInteger("batch", 3, 5000),
        Variable.Permutation("alone", 1), Variable.Choice("shift", "day", "night").Repeat(2, 3), Variable.Permutation("pair", 2),
    ];

    public static TheoryData<string> Algorithms { get; } = [.. AlgorithmRegistry.All.Select(algorithm => algorithm.Name)];

    [Fact]
    public void Every_point_of_the_box_is_valid_and_its_values_are_encoded_without_loss()
    {
        var (space, random) = (new SearchSpace(Mixed), new Generator(1));
        var point = new double[space.Box.Stride];
        for (var i = 0; i < 500; i++)
        {
            Moves.Scatter(point, space.Box.Lower, space.Box.Upper, random);
            for (var j = 0; j < space.Box.Dimension; j++)
            {
                point[j] = random.Below(4) switch { 0 => space.Box.Lower[j], 1 => space.Box.Upper[j], _ => point[j] };
            }

            var values = space.Decode(point);
            space.Validate(values);
            Assert.Equal(values, space.Decode(space.Encode(values)));
        }
    }

    [Fact]
    public void A_log_scale_gives_each_power_of_ten_the_same_room_and_steps_to_neighbouring_whole_numbers()
    {
        var space = new SearchSpace([Variable.LogInteger("n", 10, 100_000)]);
        double At(double coordinate) => space.Decode([coordinate])[0];

        Assert.InRange(At(space.Box.Lower[0] + (space.Box.Width(0) / 2)), 950, 1000);
        Assert.Equal((10, 100_000), (At(space.Box.Lower[0]), At(space.Box.Upper[0])));
        Assert.All<double>([10, 777, 99_999], n => Assert.Equal(n + 1, At(space.Box.Stepped(0, space.Encode([n])[0], 1))));
    }

    [Fact]
    public void An_item_twice_is_refused_with_both_places() => Assert.Equal(
        "p[1] and p[3] are both 2, but a permutation has each of 1 to 3 once.",
        Assert.Throws<InputException>(() => Problem.Minimize(p => p[0], Variable.Permutation("p", 3)).Evaluate([2, 1, 2])).Message);

    [Theory]
    [MemberData(nameof(Algorithms))]
    public void Every_algorithm_gives_the_objective_only_valid_values(string algorithm)
    {
        var space = new SearchSpace(Mixed);
        var problem = Problem.Minimize(
            x =>
            {
                space.Validate(x.AsSpan());
                return x.Vector("order")[0] + x.Matrix("shift")[1, 2] + Math.Abs(Math.Log(x["batch"] / 40));
            },
            Mixed);

        var result = new PlainLoop(problem, new() { Algorithm = algorithm, Seed = 1, Evaluations = 120 }).Result();

        Assert.Equal((120, 0), (result.Evaluations, result.FailedEvaluations));
        Assert.Equal(result.Best!.Value, problem.Evaluate(result.Best.ToArray()).Value);
    }

    [Fact]
    public void A_matrix_is_nested_arrays_in_JSON_and_is_read_back_with_its_shape()
    {
        var solution = Problem.Minimize(x => x[0], Mixed[4], Variable.Integer("n", 0, 9).Shaped([2, 1, 2]))
            .Evaluate([0, 1, 1, 0, 0, 1, 5, 6, 7, 8]);
        using var bytes = new MemoryStream();
        using (var writer = new Utf8JsonWriter(bytes))
        {
            ResultJson.Write(writer, solution);
        }

        var json = JsonElement.Parse(bytes.ToArray());
        var read = ResultJson.ReadSolution(json);

        Assert.Equal(
            """{"shift":[["day","night","night"],["day","day","night"]],"n":[[[5,6]],[[7,8]]]}""",
            json.GetProperty("variables").GetRawText());
        Assert.Equal(new double[,] { { 0, 1, 1 }, { 0, 0, 1 } }, read.Matrix("shift"));
        Assert.Equal(("n[2,1,1]", 7), (read.Variables[1].ElementName(2), read.Variables[1].Numbers[2]));
    }
}
