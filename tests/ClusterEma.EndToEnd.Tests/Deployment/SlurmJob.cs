using System.Runtime.InteropServices;

namespace ClusterEma.EndToEnd.Tests.Deployment;

/// <summary>What deploy/slurm/ema.sbatch needs, and what it leaves in its folder.</summary>
internal sealed record SlurmJob(string Folder)
{
    public static string Script { get; } = Repository.PathOf("deploy/slurm/ema.sbatch");

    /// <summary>Runs the words that follow it with this build's <c>ema</c> on the PATH, and without the user's variables.</summary>
    public static string[] Environment =>
    [
        "env", "--ignore-environment", $"PATH={Binaries}:{System.Environment.GetEnvironmentVariable("PATH")}",
        $"DOTNET_ROOT={Path.GetFullPath(Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), "../../.."))}",
        "DOTNET_TieredPGO=0", "HOME=/dev/null",
    ];

    public Outcome Result => new(0, File.ReadAllText(Path.Combine(Folder, "result.json")), "");

    public string[] Secrets => [.. Directory.GetFiles(Folder, "*", SearchOption.AllDirectories)
        .Where(file => Path.GetFileName(file) is "token" or "node.key" or "ca.key")];

    /// <summary>The log of a task's node. A start is named by the job's id, a point, and the number of requeues before it.</summary>
    public string LogOf(string start, int task) => File.ReadAllText(Path.Combine(Folder, "logs", start, $"node-{task}.log"));

    /// <summary>The host and the threads of each node that the coordinator saw come up.</summary>
    public string[] NodesOf(string start) =>
    [
        .. LogOf(start, 0).Split('\n').Select(line => line.Split(' ')).Where(words => words is [_, _, "is", "up,", "with", _, _])
            .Select(words => $"{words[1].Split(':')[0]} {words[5]}").Order(StringComparer.Ordinal),
    ];
}
