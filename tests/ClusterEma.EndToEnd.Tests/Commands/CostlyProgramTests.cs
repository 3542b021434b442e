namespace ClusterEma.EndToEnd.Tests.Commands;

public sealed class CostlyProgramTests
{
    [SkippableFact]
    public async Task No_call_breaks_a_constraint_that_needs_none_and_the_answer_lies_on_it()
    {
        using var program = new AwkProgram("($1 - 2)^2 + ($2 - 2)^2 + ($3 - 2)^2", "subject_to = 'sum(x) <= 3'");

        var result = (await program.RunAsync("--evaluations", "120", "--islands", "2")).Quiet().Json;

        Assert.Equal((120, 120), ((int)result["evaluations"]!, program.Calls.Length));
        Assert.All(program.Calls, call => Assert.InRange(AwkProgram.Numbers(call).Sum(), 0, 3));
        Assert.Equal(3, (double)result["best"]!["value"]!, 1e-3);
        Assert.Contains("checked before each call", (await Ema.RunAsync("check", program.File)).Quiet().Output, StringComparison.Ordinal);
    }

    [SkippableFact]
    public async Task Where_nothing_meets_it_the_program_is_never_started()
    {
        using var program = new AwkProgram("1", "subject_to = ['sum(x) <= 3', 'x[1] >= 4']");

        var result = (await program.RunAsync("--evaluations", "100")).Says(3, "No point may satisfy the constraints").Json;

        Assert.Equal(("infeasible", 0), ((string?)result["stop"], program.Starts));
        (await program.Ema.RunAsync("resume", (string)result["id"]!, "--evaluations", "200")).Refused("no point that meets");
    }

    [SkippableFact]
    public async Task A_program_that_says_NaN_in_most_of_its_box_lives_on_and_is_searched()
    {
        using var program = new AwkProgram("($1 > 3.4 && $2 < 1.6 && $3 > 3.4) ? $1 + $2 : \"NaN\"");

        var result = (await program.RunAsync("--evaluations", "200", "--threads", "1")).Says(0).Json;

        Assert.InRange((int)result["failed_evaluations"]!, 21, 199);
        Assert.Equal(1, program.Starts);
    }

    [SkippableFact]
    public async Task Give_up_after_says_when_such_a_program_stops_the_run()
    {
        using var program = new AwkProgram("\"NaN\"", command: "give_up_after = 7");

        (await program.RunAsync("--threads", "1")).Says(1, "first 7 evaluations all failed", "give_up_after");
    }

    [SkippableTheory]
    [InlineData("--evaluations", "40")]
    [InlineData("--time", "3s")]
    public async Task A_lucky_value_is_not_the_result(string limit, string amount)
    {
        using var program = new AwkProgram("call == 35 ? -100 : $1");

        var result = (await program.RunAsync(limit, amount, "--threads", "1")).Says(0, "evaluated again", "not -100", "noisy").Json;

        Assert.Equal(program.Calls[34], program.Calls[^1]);
        Assert.Equal(AwkProgram.Numbers(program.Calls[34])[0], (double)result["best"]!["value"]!);
        Assert.Equal(limit[2..], (string?)result["stop"]);
    }

    [SkippableFact]
    public async Task Known_values_of_a_log_cost_no_call()
    {
        using var program = new AwkProgram(AwkProgram.Bowl, "subject_to = 'value + x[1] >= 0'");
        var (log, report) = (program.Scratch.PathOf("log.csv"), program.Scratch.PathOf("report.html"));
        var first = (await program.RunAsync("--evaluations", "30", "--log", log)).Quiet().Json;

        var next = (await program.RunAsync("--evaluations", "30", "--start", log, "--known", "--report", report)).Says(0).Json;

        Assert.Equal((30, 60), ((int)next["evaluations"]!, program.Calls.Length));
        Assert.Empty(program.Calls[30..^1].Intersect(program.Calls[..30]));
        Assert.InRange((double)next["best"]!["value"]!, 0, (double)first["best"]!["value"]!);
        Assert.Contains("known point", await File.ReadAllTextAsync(report), StringComparison.Ordinal);
        (await program.RunAsync("--known")).Refused("--known", "--start");
    }
}
