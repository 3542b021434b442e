namespace ClusterEma.EndToEnd.Tests.Deployment;

/// <summary>Network namespaces around a bridge. The bridge is in one of them too, so no packet reaches the machine's own network.</summary>
internal sealed class Network : IAsyncDisposable
{
    /// <summary>The namespace of the bridge, where the user sits.</summary>
    public const string Host = "host";

    private readonly string _prefix = $"ema-{Guid.NewGuid().ToString("N")[..8]}";
    private readonly List<string> _names = [];

    /// <summary>The text of /etc/hosts.</summary>
    public string Hosts => string.Concat(_names.Select(name => $"{AddressOf(name)} {name}\n").Prepend("127.0.0.1 localhost\n"));

    public static async Task RequireAsync()
    {
        Tools.Require("ip", "iproute2");
        Skip.IfNot(Environment.IsPrivilegedProcess, "needs root, to create namespaces");
        var trial = await Tools.TryAsync("unshare", "--net", "--mount", "true");
        Repository.Require(trial.ExitCode == 0, "needs the right to create namespaces");
    }

    public string AddressOf(string name) => $"10.77.0.{_names.IndexOf(name) + 1}";

    /// <summary>Runs the words that follow it in the namespace of <paramref name="name"/>.</summary>
    public string[] Inside(string name) => ["ip", "netns", "exec", NamespaceOf(name)];

    public async Task CreateAsync(IEnumerable<string> names)
    {
        foreach (var name in names.Prepend(Host))
        {
            _names.Add(name);
            await Tools.RunAsync("ip", "netns", "add", NamespaceOf(name));
            if (name == Host)
            {
                await IpAsync(Host, "link add eth0 type bridge");
            }
            else
            {
                await IpAsync(
                    Host, $"link add {name} type veth peer name eth0 netns {NamespaceOf(name)}", $"link set {name} master eth0 up");
            }

            await IpAsync(name, $"address add {AddressOf(name)}/24 dev eth0", "link set eth0 up", "link set lo up");
        }
    }

    /// <summary>Drops every packet between one namespace and the others, until the result is disposed.</summary>
    public async Task<IAsyncDisposable> CutAsync(string name, IEnumerable<string> others)
    {
        var addresses = $"{{ {string.Join(", ", others.Select(AddressOf))} }}";
        await Tools.RunAsync([.. Inside(name), "nft", $$"""
            table ip cut {
                chain in { type filter hook input priority 0; ip saddr {{addresses}} drop; }
                chain out { type filter hook output priority 0; ip daddr {{addresses}} drop; }
            }
            """]);
        return new Cut(Inside(name));
    }

    public async ValueTask DisposeAsync()
    {
        foreach (var name in _names)
        {
            await Tools.TryAsync("ip", "netns", "delete", NamespaceOf(name));
        }
    }

    private string NamespaceOf(string name) => $"{_prefix}-{name}";

    private async Task IpAsync(string name, params string[] commands)
    {
        foreach (var command in commands)
        {
            await Tools.RunAsync(["ip", "-netns", NamespaceOf(name), .. command.Split(' ')]);
        }
    }

    private sealed class Cut(string[] inside) : IAsyncDisposable
    {
        public async ValueTask DisposeAsync() => await Tools.RunAsync([.. inside, "nft", "delete table ip cut"]);
    }
}
