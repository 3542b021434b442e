using ClusterEma.EndToEnd.Tests.Faults;

namespace ClusterEma.EndToEnd.Tests.Deployment;

/// <summary>The script with a stand-in for srun. <see cref="SlurmClusterTests"/> submits it to a real Slurm.</summary>
[Collection(FaultSuite.Name)] // The script picks its ports among those that other tests reserve.
public sealed class SlurmScriptTests : IDisposable
{
    private const string OneTask = "SLURM_NTASKS=1 SLURM_GTIDS=0 SLURM_PROCID=0 exec \"$@\"";

    // Both get the input, as with --input=all.
    private const string TwoTasks = """
        export SLURM_NTASKS=2 SLURM_GTIDS=0,1
        exec 4>&1
        { tee -p >(cat >&3) | SLURM_PROCID=0 "$@" >&4; } 3>&1 | SLURM_PROCID=1 "$@"
        """;

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [SkippableFact]
    public async Task A_job_passes_its_arguments_as_text_and_leaves_the_result_and_exit_code_of_its_run()
    {
        const string name = "it's $(a) \"b\" *.toml";
        var job = new SlurmJob(_scratch.PathOf("my $run"));
        _scratch.Write(name, "minimize = \"x\"\nsubject_to = [\"x >= 2\"]\n[variables]\nx = { min = 0, max = 1 }\n");

        var outcome = await RunAsync(["EMA_JOB_FOLDER=my $run"], [name, "--algorithm", "random", "--evaluations", "50", "--json"]);

        Assert.Equal(50, (int)outcome.Says(3, "1 of 1 nodes are up").Json["evaluations"]!);
        Assert.Equal(outcome.Output, job.Result.Output);
        Assert.Empty(job.Secrets);
        Assert.EndsWith("Stopped.\n", job.LogOf("7.0", 0), StringComparison.Ordinal);
    }

    [SkippableFact]
    [Trait("Category", FaultSuite.OnRequest)]
    public async Task Tasks_on_one_host_find_free_ports_and_share_its_cpus()
    {
        FaultSuite.RequireRequest();
        var job = new SlurmJob(_scratch.PathOf("ema-7"));

        // Each bash reads this file as it starts, so the worker first tries the ports that the coordinator has taken.
        var seed = _scratch.Write("seed", $"RANDOM={Environment.ProcessId}");
        var outcome = await RunAsync([$"BASH_ENV={seed}"], ["sphere", "--evaluations", "100"], TwoTasks);

        outcome.Says(0, "2 of 2 nodes are up");
        Assert.Equal(["127.0.0.1 3", "127.0.0.1 3"], job.NodesOf("7.0"));
        Assert.All([0, 1], task => Assert.EndsWith("Stopped.\n", job.LogOf("7.0", task), StringComparison.Ordinal));
    }

    [SkippableFact]
    [Trait("Category", FaultSuite.OnRequest)]
    public async Task A_node_that_cannot_start_fails_the_job_with_its_reason()
    {
        FaultSuite.RequireRequest();
        var job = new SlurmJob(Directory.CreateDirectory(_scratch.PathOf("ema-7")).FullName);
        _scratch.Write("ema-7/runs.db", "These are the user's own notes.");

        (await RunAsync([], ["sphere"])).Says(1, "The node of task 0", "ema: The store", "A node could not start.");

        Assert.Empty(job.Secrets);
    }

    [SkippableTheory]
    [InlineData("EMA_REQUEUES=1", "", "Usage: sbatch")]
    [InlineData("SLURM_JOB_ID=", "sphere", "Usage: sbatch")]
    [InlineData("PATH=/nowhere", "sphere", "ema is not on the PATH")]
    [InlineData("EMA_REQUEUES=many", "sphere", "EMA_REQUEUES is 'many'")]
    [InlineData("EMA_START_SECONDS=5m", "sphere", "EMA_START_SECONDS is '5m'")]
    [InlineData("EMA_REQUEUES=1", "sphere --detach", "--detach cannot be used")]
    [InlineData("EMA_REQUEUES=1", "sphere --store=a.db", "--store cannot be used")]
    public async Task A_mistake_is_refused_before_anything_starts(string variable, string arguments, string message)
    {
        (await RunAsync([variable], arguments.Split(' ', StringSplitOptions.RemoveEmptyEntries))).Says(2, message);

        Assert.False(Directory.Exists(_scratch.PathOf("ema-7")));
    }

    private async Task<Outcome> RunAsync(string[] variables, string[] arguments, string tasks = OneTask)
    {
        Repository.Require(OperatingSystem.IsLinux() && File.Exists("/bin/bash"), "needs Linux and bash");
        var srun = _scratch.Write("srun", $"""
            #!/bin/bash
            while [[ $1 == --* ]]; do shift; done
            export SLURM_CPUS_ON_NODE=6 SLURM_JOB_NUM_NODES=1
            {tasks}
            """);
        await Tools.RunAsync("chmod", "+x", srun);
        return await Tools.TryAsync(
        [
            .. SlurmJob.Environment, "sh", "-c", "cd \"$0\" && PATH=$0:$PATH exec env \"$@\"", _scratch.Folder,
            "SLURM_JOB_ID=7", .. variables, SlurmJob.Script, .. arguments,
        ]);
    }
}
