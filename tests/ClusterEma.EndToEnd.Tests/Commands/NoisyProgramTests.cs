using System.Text.Json.Nodes;

namespace ClusterEma.EndToEnd.Tests.Commands;

public sealed class NoisyProgramTests
{
    // The noise follows from the point's last digits.
    private const string Noise = "sin(($1 + $2 + $3) * 1e15)";

    [SkippableFact]
    public async Task The_mean_and_its_standard_error_are_the_same_on_any_threads_and_are_stored_shown_and_extended()
    {
        using var program = new AwkProgram($"{AwkProgram.Bowl} + {Noise}", "noisy = true");
        string[] options = ["--evaluations", "120", "--algorithm", "de"];

        var run = (await program.RunAsync([.. options, "--threads", "1"])).Quiet();

        AssertMeanOf(program.Calls[114..], run.Json);
        Assert.Equal(run.Repeatable, (await program.RunAsync([.. options, "--threads", "4"])).Quiet().Repeatable);
        var (id, page) = ((string)run.Json["id"]!, program.Scratch.PathOf("run.html"));
        Assert.Equal(run.Repeatable, (await program.Ema.RunAsync("resume", id, "--json")).Quiet().Repeatable);
        Assert.Contains("a mean with standard error", (await program.Ema.RunAsync("show", id)).Output, StringComparison.Ordinal);
        Assert.Contains("noisy", (await program.Ema.RunAsync("check", program.File)).Quiet().Output, StringComparison.Ordinal);

        var more = (await program.Ema.RunAsync("resume", id, "--evaluations", "200", "--threads", "1", "--report", page, "--json")).Quiet();

        Assert.Equal((200, 120 + 200), ((int)more.Json["evaluations"]!, program.Calls.Length));
        AssertMeanOf(program.Calls[^10..], more.Json);
        Assert.Contains($"\"standardError\":{more.Json["best"]!["standard_error"]}", File.ReadAllText(page), StringComparison.Ordinal);
    }

    [SkippableFact]
    public async Task A_run_whose_time_is_up_still_ends_with_a_mean()
    {
        using var program = new AwkProgram($"{AwkProgram.Bowl} + {Noise}", "noisy = true");

        var result = (await program.RunAsync("--time", "1s", "--threads", "1")).Says(0).Json;

        Assert.Equal("time", (string?)result["stop"]);
        Assert.InRange((double)result["best"]!["standard_error"]!, 1e-6, 1);
    }

    [SkippableFact]
    public async Task No_point_of_a_noisy_grid_is_answered_from_memory()
    {
        using var program = new AwkProgram("$1 + call % 2", "noisy = true");
        var grid = File.ReadAllText(program.File).Replace("max = 5", "max = 1, integer = true", StringComparison.Ordinal);
        File.WriteAllText(program.File, grid);

        (await program.RunAsync("--evaluations", "40", "--algorithm", "random")).Quiet();

        Assert.Equal(40, program.Calls.Length);
    }

    [SkippableFact]
    public async Task The_folder_of_one_of_the_fresh_calls_is_kept()
    {
        using var program = new AwkProgram($"{AwkProgram.Bowl} + {Noise}", "noisy = true", "files = ['model.sh']");
        var ema = program.Ema.With("TMPDIR", program.Scratch.Folder);

        var result = (await ema.RunAsync("run", program.File, "--evaluations", "20", "--seed", "1", "--json")).Quiet().Json;

        var call = File.ReadAllLines(Path.Combine((string)Assert.Single(result["folders"]!.AsArray())!["path"]!, "calls")).Single();
        Assert.Equal((double)result["best"]!["variables"]!["x"]![0]!, AwkProgram.Numbers(call)[0], 1e-10);
    }

    private static void AssertMeanOf(string[] calls, JsonNode result)
    {
        var values = Array.ConvertAll(calls, call => AwkProgram.Numbers(call) is var x
            ? Math.Pow(x[0] - 2, 2) + (3 * Math.Pow(x[1] - 2, 2)) + Math.Pow(x[2] - x[0], 4) + Math.Sin((x[0] + x[1] + x[2]) * 1e15)
            : 0);
        Assert.Equal(calls.Length, calls.Distinct().Count());
        Assert.Equal(values.Average(), (double)result["best"]!["value"]!, 1e-9);
    }
}
