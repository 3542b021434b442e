namespace ClusterEma.EndToEnd.Tests.Commands;

public sealed class EvalTests
{
    [Fact]
    public async Task A_point_may_be_inline_or_on_standard_input()
    {
        var inline = await Ema.RunAsync("eval", "sphere", "--dim", "2", "--at", """{"x": [1, 2]}""", "--json");
        var piped = await (Ema with { Input = "\uFEFF{\"x\": [3, 4]}" }).RunAsync("eval", "sphere", "--dim", "2", "--at", "-");

        Assert.Equal(5, (double)inline.Quiet().Json["value"]!);
        Assert.StartsWith("Value  25", piped.Quiet().Output);
    }

    [Fact]
    public async Task An_infeasible_point_is_an_answer_and_shows_which_constraint_is_broken()
    {
        const string Point = """{"shell": 1, "head": 1, "radius": 10, "length": 10}""";

        var point = (await Ema.RunAsync("eval", "examples/pressure-vessel.toml", "--at", Point, "--json")).Quiet().Json;

        Assert.False((bool)point["feasible"]!);
        Assert.Equal(1296000 - (Math.PI * 7000 / 3), (double)point["violation"]!, 1e-6);
        Assert.Equal([true, true, false], point["constraints"]!.AsArray().Select(constraint => (bool)constraint!["satisfied"]!));
    }

    [Fact]
    public async Task A_failed_evaluation_has_a_null_value_and_exits_with_1()
    {
        using var scratch = new Scratch();
        var file = scratch.Write("p.toml", "minimize = '1/x'\n[variables]\nx = { min = 0, max = 1 }\n");

        var point = (await Ema.RunAsync("eval", file, "--at", """{"x": 0}""", "--json")).Quiet(1).Json;

        Assert.Null(point["value"]);
        Assert.Contains("infinite", (string)point["failure"]!);
    }
}
