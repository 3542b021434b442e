using System.Text.RegularExpressions;
using ClusterEma.EndToEnd.Tests.Faults;

namespace ClusterEma.EndToEnd.Tests.Deployment;

/// <summary>
/// Debian's Slurm with two hosts that claim four CPUs each. Every daemon has its own host name and process ids, and all their files are
/// in a scratch folder. It starts when a test first needs it.
/// </summary>
public sealed class SlurmCluster : IAsyncLifetime, IAsyncDisposable
{
    // Each host sees a folder of its own as "own". The shell stays, as the first process, to collect orphans.
    private const string Enter = """
        hostname "$1"; mount --bind "$2/hosts" /etc/hosts
        mkdir -p "$2/$1" "$2/own"; mount --bind "$2/$1" "$2/own"
        shift 2; "$@"; exit
        """;

    private static readonly string[] Hosts = ["n1", "n2"];

    private readonly Scratch _scratch = new();
    private readonly Network _network = new();
    private readonly List<RunningProcess> _daemons = [];
    private Task? _up;

    internal string Log => string.Concat(_daemons.Select(daemon => daemon.Output + daemon.Errors));

    private string Configuration => $"""
        ClusterName=test
        SlurmctldHost={Network.Host}({_network.AddressOf(Network.Host)})
        AuthInfo=socket={_scratch.PathOf("own/socket")}
        StateSaveLocation={_scratch.PathOf("state")}
        SlurmdSpoolDir={_scratch.PathOf("spool-%n")}
        SlurmctldPidFile={_scratch.PathOf("slurmctld.pid")}
        SlurmdPidFile={_scratch.PathOf("slurmd-%n.pid")}
        MailProg=/bin/true
        ProctrackType=proctrack/linuxproc
        SelectType=select/cons_tres
        SelectTypeParameters=CR_CPU
        SchedulerParameters=sched_interval=1,batch_sched_delay=0
        SlurmdParameters=config_overrides
        {string.Join('\n', Hosts.Select(host => $"NodeName={host} NodeAddr={_network.AddressOf(host)} CPUs=4"))}
        PartitionName=all Nodes=ALL Default=YES
        """;

    public Task InitializeAsync() => Task.CompletedTask;

    public async ValueTask DisposeAsync()
    {
        await using (_network)
        {
            _daemons.ForEach(daemon => daemon.Dispose());
        }

        _scratch.Dispose();
    }

    Task IAsyncLifetime.DisposeAsync() => DisposeAsync().AsTask();

    /// <summary>Runs one of Slurm's commands on the controller's host. Variables may come before it.</summary>
    internal async Task<string> RunAsync(params string[] line)
    {
        await (_up ??= UpAsync());
        return (await Tools.RunAsync(On(Network.Host, line))).Trim();
    }

    /// <summary>A field of what <c>scontrol show job</c> prints.</summary>
    internal async Task<string> FieldAsync(string job, string name) =>
        Regex.Match(await RunAsync("scontrol", "show", "job", job), $@"\s{name}=(\S*)").Groups[1].Value;

    internal async Task UntilAsync(string job, string field, params string[] values) =>
        await _daemons[0].UntilAsync(async () =>
        {
            await Task.Delay(500);
            return await FieldAsync(job, field) is var value && values.Contains(value);
        });

    private string[] On(string host, params string[] line) =>
    [
        .. _network.Inside(host), "unshare", "--mount", "--uts", "--pid", "--mount-proc", "--kill-child", "sh", "-euc", Enter, "sh", host,
        _scratch.Folder, .. SlurmJob.Environment, $"SLURM_CONF={_scratch.PathOf("slurm.conf")}", .. line,
    ];

    private async Task UpAsync()
    {
        FaultSuite.RequireRequest();
        Tools.Require("munged", "munge");
        Array.ForEach(["slurmctld", "slurmd"], daemon => Tools.Require(daemon, daemon));
        Tools.Require("sbatch", "slurm-client");
        await Network.RequireAsync();

        await _network.CreateAsync(Hosts);
        _scratch.Write("hosts", _network.Hosts);
        _scratch.Write("slurm.conf", Configuration);
        _scratch.Write("cgroup.conf", "CgroupPlugin=cgroup/v1\n");
        await Tools.RunAsync("mungekey", "--create", $"--keyfile={_scratch.PathOf("munge.key")}");
        foreach (var host in Hosts.Prepend(Network.Host))
        {
            Start(
                host, "munged", "--foreground", "--force", $"--key-file={_scratch.PathOf("munge.key")}",
                $"--socket={_scratch.PathOf("own/socket")}", $"--pid-file={_scratch.PathOf("own/pid")}",
                $"--seed-file={_scratch.PathOf("own/seed")}");
            await _daemons[^1].UntilAsync(_ => Path.Exists(_scratch.PathOf($"{host}/socket")));
        }

        Start(Network.Host, "slurmctld", "-D");
        Array.ForEach(Hosts, host => Start(host, "slurmd", "-D"));
        await _daemons[^1].UntilAsync(
            async () => (await Tools.TryAsync(On(Network.Host, "sinfo", "--noheader", "--format=%D %t"))).Output.Trim() == "2 idle");

        void Start(string host, params string[] line) => _daemons.Add(Tools.Start(On(host, line)));
    }
}
