using ClusterEma.EndToEnd.Tests.Faults;
using Xunit.Abstractions;

namespace ClusterEma.EndToEnd.Tests.Deployment;

[Collection(FaultSuite.Name)]
[Trait("Category", FaultSuite.OnRequest)]
public sealed class SlurmClusterTests(SlurmCluster slurm, ITestOutputHelper output) : IClassFixture<SlurmCluster>, IDisposable
{
    private static readonly string[] Quick = ["rastrigin", "--dim", "10", "--islands", "6", "--evaluations", "20000", "--json", "--seed"];

    private readonly Scratch _scratch = new();

    public void Dispose()
    {
        foreach (var file in Directory.GetFiles(_scratch.Folder, "*", SearchOption.AllDirectories).Order(StringComparer.Ordinal))
        {
            output.WriteLine(Path.GetExtension(file) is ".out" or ".log" ? $"{file}:\n{File.ReadAllText(file)}" : file);
        }

        output.WriteLine(slurm.Log);
        _scratch.Dispose();
    }

    [SkippableFact]
    public async Task Two_jobs_that_share_two_hosts_each_get_the_local_result()
    {
        var first = await SubmitAsync([], ["--nodes=2", "--ntasks-per-node=1", "--cpus-per-task=2"], [.. Quick, "1"]);
        var second = await SubmitAsync([], ["--nodes=2", "--ntasks-per-node=2"], [.. Quick, "2"]);

        await slurm.UntilAsync(second, "JobState", "RUNNING");
        Assert.Equal("RUNNING", await slurm.FieldAsync(first, "JobState"));

        await AssertSolvedAsync(first, JobOf(first), [.. Quick, "1"]);
        await AssertSolvedAsync(second, JobOf(second), [.. Quick, "2"]);
        Assert.Equal(["n1 2", "n2 2"], JobOf(first).NodesOf($"{first}.0"));
        Assert.Equal(["n1 1", "n1 1", "n2 1", "n2 1"], JobOf(second).NodesOf($"{second}.0"));
    }

    [SkippableFact]
    public async Task Whole_hosts_work_with_all_their_cpus_and_the_job_has_the_exit_code_of_the_run()
    {
        _scratch.Write("p.toml", "minimize = \"x\"\nsubject_to = [\"x >= 2\"]\n[variables]\nx = { min = 0, max = 1 }\n");

        var job = await SubmitAsync([], ["--nodes=2", "--exclusive"], ["p.toml", "--evaluations", "500"]);

        await EndAsync(job, 3);
        Assert.Equal(["n1 4", "n2 4"], JobOf(job).NodesOf($"{job}.0"));
        Assert.Contains(File.ReadAllText(Path.Combine(JobOf(job).Folder, "result.txt")), OutputOf(job), StringComparison.Ordinal);
    }

    [SkippableTheory]
    [InlineData("update TimeLimit=2 JobId=", "The time limit is near")]
    [InlineData("requeue JobId=", "REQUEUE")]
    public async Task A_job_that_runs_out_of_time_or_is_requeued_goes_on_with_its_run(string command, string cause)
    {
        using var program = new CountedProgram();
        string[] run = [program.Problem, "--evaluations", "300", "--seed", "1", "--json", "--report", "the report.html"];
        var job = await SubmitAsync([], ["--nodes=2", "--time=60"], run);
        var made = await HoldAsync(program);

        await slurm.RunAsync(["scontrol", .. (command + job).Split(' ')]);
        await slurm.UntilAsync(job, "JobState", "PENDING");
        program.Release();

        // Shortens Slurm's wait. A start within the second of the requeue would fail with "Job credential revoked".
        await slurm.RunAsync("scontrol", "update", $"JobId={job}", "TimeLimit=60", "StartTime=now+3");

        await EndAsync(job, 0);
        Assert.Contains(cause, OutputOf(job), StringComparison.Ordinal);
        Assert.Contains($"Going on with run {JobOf(job).Result.Json["id"]}.", OutputOf(job), StringComparison.Ordinal);
        Assert.InRange(program.Calls.Length, made, 300 + 4);
        Assert.True(File.Exists(_scratch.PathOf("the report.html")));
        await AssertSolvedAsync(job, JobOf(job), run[..^2]);
    }

    [SkippableFact]
    public async Task A_folder_serves_one_job_at_a_time_and_only_the_same_arguments_go_on_with_its_run()
    {
        using var program = new CountedProgram();
        var shared = new SlurmJob(_scratch.PathOf("my run"));
        string[] variables = ["EMA_JOB_FOLDER=my run", "EMA_REQUEUES=0"];
        string[] run = [program.Problem, "--evaluations", "300", "--seed", "1", "--json"];
        var first = await SubmitAsync(variables, ["--nodelist=n1"], run);
        await HoldAsync(program);

        var meanwhile = await SubmitAsync(variables, [], run);
        await EndAsync(meanwhile, 2);
        await slurm.RunAsync("scancel", "--batch", "--signal=USR1", first);
        await EndAsync(first, 130);
        var stopped = shared.Result.Json;
        program.Release();
        var other = await SubmitAsync(variables, [], [.. run, "--islands", "2"]);
        await EndAsync(other, 2);

        // As on a network file system whose locks do not reach other hosts.
        File.WriteAllText(Path.Combine(shared.Folder, "runs.db-machine"), "n1\n");
        await AssertSolvedAsync(await SubmitAsync(variables, ["--nodelist=n2"], run), shared, run);
        Assert.Contains($"Job {first} is using", OutputOf(meanwhile), StringComparison.Ordinal);
        Assert.Contains("The run is unfinished.", OutputOf(first), StringComparison.Ordinal);
        Assert.Contains("which has other arguments", OutputOf(other), StringComparison.Ordinal);
        Assert.Equal(("cancelled", (string)stopped["id"]!), ((string)stopped["stop"]!, (string)shared.Result.Json["id"]!));
    }

    // Returns the number of calls that were made before.
    private static async Task<int> HoldAsync(CountedProgram program)
    {
        await Wait.UntilAsync(() => program.Calls.Length >= 30);
        File.WriteAllText(program.PathOf("hold"), "");
        await Wait.UntilAsync(() => File.Exists(program.PathOf("held")));
        return program.Calls.Length;
    }

    private Task<string> SubmitAsync(string[] variables, string[] options, string[] run) =>
        slurm.RunAsync([.. variables, "sbatch", "--parsable", $"--chdir={_scratch.Folder}", .. options, SlurmJob.Script, .. run]);

    private SlurmJob JobOf(string job) => new(_scratch.PathOf($"ema-{job}"));

    private string OutputOf(string job) => File.ReadAllText(_scratch.PathOf($"slurm-{job}.out"));

    private async Task EndAsync(string job, int exitCode)
    {
        await slurm.UntilAsync(job, "JobState", "COMPLETED", "FAILED");
        Assert.Equal($"{exitCode}:0", await slurm.FieldAsync(job, "ExitCode"));
    }

    private async Task AssertSolvedAsync(string job, SlurmJob files, string[] run)
    {
        await EndAsync(job, 0);
        Assert.Equal((await Ema.RunAsync(["run", .. run])).Repeatable, files.Result.Repeatable);
        Assert.Empty(files.Secrets);
    }
}
