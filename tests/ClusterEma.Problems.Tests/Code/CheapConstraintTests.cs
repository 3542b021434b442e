using ClusterEma.Model;

namespace ClusterEma.Problems.Tests.Code;

public sealed class CheapConstraintTests : IDisposable
{
    private readonly Workshop _workshop = new();

    public void Dispose() => _workshop.Dispose();

    [Theory]
    [InlineData("sum(x) <= 5", "y")]
    [InlineData("twice >= 1", "y")]
    [InlineData("x[i] <= x[i+1] for i in 1..2", "yy")]
    [InlineData("sum(x) == 5", "n")]
    [InlineData("stress <= 5", "n")]
    [InlineData("x[1] <= margin", "n")]
    [InlineData("0 <= x[1] <= stress", "yn")]
    [InlineData("stress <= x[1] <= twice", "ny")]
    [InlineData("x[1] <= stress <= 4", "nn")]
    [InlineData("if(stress > 1, 0, x[i]) <= 1 for i in 1..2", "nn")]
    public void Only_an_inequality_that_needs_no_output_is_checked_first(string constraint, string expected) =>
        Assert.Equal(expected, string.Concat(Load(constraint).Constraints.Select(link => link.IsPrechecked ? 'y' : 'n')));

    [Fact]
    public void The_check_computes_the_lets_that_it_uses_and_no_others()
    {
        var precheck = Load("stress <= x[1] <= 9 - twice").CreatePrecheck()!;

        Assert.Null(precheck.RejectValues([1, 1, 1]));
        Assert.Equal([double.NaN, -2], precheck.Numbers.ToArray());
        Assert.NotNull(precheck.RejectValues([2, 1, 1]));
        Assert.Equal(("x[1] <= 9 - twice", 1), precheck.Worst());
    }

    [SkippableFact]
    public void The_best_point_of_a_grid_is_really_evaluated_again_and_outputs_come_with_their_names()
    {
        var problem =
            _workshop.Script("n=0; while next; do n=$((n+1)); echo $n; done", variables: "x = { min = 0, max = 9, integer = true }");
        using var evaluator = problem.CreateEvaluator();
        var outputs = new Outputs(1, problem.Layout);
        double At(bool isRecheck)
        {
            evaluator.Evaluate(Points.Single([3]) with { IsRecheck = isRecheck }, outputs);
            return outputs.Named(0)!.Numbers[0][0];
        }

        Assert.Equal([1, 1, 2], [At(false), At(false), At(true)]);
        Assert.Equal(["value"], problem.NamedOutputs);
    }

    [Theory]
    [InlineData("0")]
    [InlineData("2.5")]
    [InlineData("true")]
    public void A_wrong_give_up_after_is_refused_at_its_place(string value) =>
        Assert.Contains("p.toml:13:17", Assert.Throws<InputException>(() => Load("x[1] <= 1", $"give_up_after = {value}")).Message);

    // The let 'outside' has no value anywhere in the box.
    private Problem Load(string constraint, string settings = "") => _workshop.Load($$"""
        minimize = 'stress'
        subject_to = '{{constraint}}'
        [variables]
        x = { min = 0, max = 5, count = 3 }
        [let]
        twice = '2 * total'
        total = 'sum(x)'
        margin = 'twice - stress'
        outside = 'x[x[1] + 10]'
        [command]
        run = ['model']
        outputs = ['stress']
        {{settings}}
        """);
}
