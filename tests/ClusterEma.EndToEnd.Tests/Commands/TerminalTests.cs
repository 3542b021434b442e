namespace ClusterEma.EndToEnd.Tests.Commands;

public sealed class TerminalTests
{
    public TerminalTests() => Repository.Require(OperatingSystem.IsLinux(), "needs Linux's signals and terminals");

    [SkippableTheory]
    [InlineData("INT")]
    [InlineData("TERM")]
    [InlineData("HUP")]
    public async Task A_signal_prints_the_best_so_far_and_exits_with_130(string signal)
    {
        using var process = Ema.Start("run", "rastrigin", "--dim", "200", "--evaluations", "1e14", "--json");

        // A piped run is silent, so only its work shows that start-up is over.
        await process.UntilAsync(running => running.ProcessorTime > TimeSpan.FromSeconds(3));
        await process.SignalAsync(signal);

        var result = (await process.EndAsync()).Says(130, "`ema resume ").Json;
        Assert.Equal("cancelled", (string?)result["stop"]);
        Assert.True((long)result["evaluations"]! > 0);
        Assert.Equal(200, result["best"]!["variables"]!["x"]!.AsArray().Count);
    }

    [SkippableFact]
    public async Task Closing_the_terminal_cancels_the_run_and_still_writes_its_report()
    {
        Repository.Require(File.Exists("/usr/bin/script"), "needs util-linux's script");
        using var scratch = new Scratch();
        var (store, report) = (scratch.PathOf("runs.db"), scratch.PathOf("run.html"));
        using var terminal = Ema.OnTerminal().Start("run", "rastrigin", "--time", "2m", "--store", store, "--report", report);
        await terminal.UntilAsync(running => running.Output.Contains("rastrigin: best", StringComparison.Ordinal));

        terminal.Kill();

        await Wait.UntilAsync(() => File.Exists(report));
        Assert.Equal("cancelled", (string?)(await Ema.RunAsync("runs", "--store", store, "--json")).Json[0]!["state"]);
    }

    [SkippableFact]
    public async Task Under_nohup_a_hang_up_is_ignored()
    {
        using var scratch = new Scratch();
        var (started, go) = (scratch.PathOf("started"), scratch.PathOf("go"));
        var file = scratch.Write("waiting.toml", """
            minimize = "y"
            variables = { x = { min = 0, max = 1 } }
            [command]
            run = ["sh", "-c", "touch started; until [ -e go ]; do sleep 0.1; done; while read l; do sleep 0.1; echo '{\"y\": 1}'; done"]
            outputs = ["y"]
            """);
        using var process = (Ema with { Wrapper = ["nohup"] }).Start("run", file, "--evaluations", "10", "--threads", "1", "--json");
        await process.UntilAsync(_ => File.Exists(started));

        await process.SignalAsync("HUP");
        await File.WriteAllTextAsync(go, "");

        Assert.Equal("evaluations", (string?)(await process.EndAsync()).Says(0).Json["stop"]);
    }

    [SkippableFact]
    public async Task A_terminal_shows_progress_with_only_the_leading_islands_and_gets_its_cursor_back()
    {
        Repository.Require(File.Exists("/usr/bin/script"), "needs util-linux's script");

        var run = (await Ema.OnTerminal().RunAsync("run", "sphere", "--algorithm", "ema", "--islands", "1000", "--time", "3s")).Quiet();

        Assert.Contains("sphere: best", run.Output);
        Assert.Contains("a second", run.Output);
        Assert.Contains("s left", run.Output);
        Assert.Contains("the best 8 of 1,000 islands", run.Output);
        Assert.Contains("\e[?25h", run.Output.Split("\e[?25l")[^1], StringComparison.Ordinal);
    }

    [SkippableFact]
    public async Task Users_text_is_neither_markup_nor_an_escape_on_a_terminal()
    {
        Repository.Require(File.Exists("/usr/bin/script"), "needs util-linux's script");
        using var scratch = new Scratch();
        var file = scratch.Write(
            "[red]\e[5m.toml", "minimize = 'x'\n[variables]\nx = { min = 0, max = 1 }\nc = { choices = [\"[/]\\u001b[5m\"] }");

        var run = (await Ema.OnTerminal().RunAsync("run", file, "--time", "1s")).Quiet();

        Assert.Contains(@"[red]\u001b[5m: best", run.Output);
        Assert.Contains(@"[/]\u001b[5m", run.Output);
        Assert.DoesNotContain("\e[5m", run.Output, StringComparison.Ordinal);
    }

    [SkippableTheory]
    [InlineData("run sphere --dim 20000 --evaluations 100 --json")]
    [InlineData("list algorithms")]
    public async Task A_closed_pipe_is_no_failure(string line)
    {
        var piped = Ema with { Wrapper = ["bash", "-o", "pipefail", "-c", "\"$@\" | true", "bash"] };

        (await piped.RunAsync(line.Split(' '))).Quiet();
    }

    [SkippableFact]
    public async Task Output_that_cannot_be_written_is_one_message_and_exit_code_1()
    {
        var full = Ema with { Wrapper = ["bash", "-c", "\"$@\" >/dev/full", "bash"] };

        var outcome = await full.RunAsync("list", "problems", "--json");

        Assert.Equal((1, "ema: No space left on device\n"), (outcome.ExitCode, outcome.Errors));
    }
}
