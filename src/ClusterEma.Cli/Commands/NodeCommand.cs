using System.CommandLine;
using System.Net;
using ClusterEma.Cli.Exits;
using ClusterEma.Cli.Output;
using ClusterEma.Cli.Parsing;
using ClusterEma.Cluster.Hosting;
using ClusterEma.Cluster.Wire;
using ClusterEma.Web.Api;

namespace ClusterEma.Cli.Commands;

/// <summary><c>ema node</c>.</summary>
internal sealed class NodeCommand : EmaCommand
{
    private readonly Option<string> _port = new("--port") { HelpName = "P", Description = "The port for other nodes.", Required = true };

    private readonly Option<string> _http =
        new("--http") { HelpName = "PORT", Description = "The port of the API and dashboard.", Required = true };

    private readonly Option<string> _host = new("--host")
    {
        HelpName = "H",
        Description = "The name or address that other nodes dial. Default: 127.0.0.1.",
    };

    private readonly Option<string> _bind = new("--bind")
    {
        HelpName = "ADDRESS",
        Description = "The local address to listen on, such as 0.0.0.0. Default: --host.",
    };

    private readonly Option<string[]> _join = new("--join")
    {
        HelpName = "H:P[,H:P…]",
        Description = "Nodes to join, perhaps this one among them.",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly Option<string> _store = new("--store")
    {
        HelpName = "FILE|postgres://…",
        Description = "Where the cluster's runs are kept. A node with --join and without --store is a worker.",
    };

    private readonly Option<string> _credentials = new("--credentials")
    {
        HelpName = "DIR",
        Description = $"From `ema credentials`; needed on any address but loopback. Default: {ServiceArguments.CredentialsVariable}.",
    };

    private readonly Option<bool> _allowCode = new("--allow-code")
    {
        Description = "Let problems start programs and load assemblies on this node.",
        Arity = ArgumentArity.Zero,
    };

    private readonly ThreadsOption _threads;

    public NodeCommand()
        : base(
            "node",
            "Be a node of a cluster, until Ctrl-C or SIGTERM.",
            "ema node --port 7700 --http 8080",
            "ema node --port 7701 --http 8081 --join 127.0.0.1:7700",
            "ema node --port 7700 --http 8443 --host node2 --join node1:7700 --credentials secrets")
    {
        Array.ForEach<Option>([_port, _http, _host, _bind, _join, _store, _credentials, _allowCode], Add);
        _threads = new ThreadsOption(this);
    }

    public override async Task<ExitCode> RunAsync(ParseResult line)
    {
        var (settings, http) = (Settings(line), Port(line, _http));
        if (http == settings.Port)
        {
            throw new InputException($"--port and --http are both {http}; a node needs two ports.");
        }

        using var interruption = new Interruption();
        Action<string> log = line.WantsJson() ? NodeLog.WriteJson : NodeLog.WriteText;
        var node = new ClusterNode(settings, log);

        // HTTP comes first, so that a node whose port is taken never joins, and goes last, so that it answers during the handover.
        var api = new ApiSettings(settings.Bind ?? settings.Host, http, node.Credentials) { IsReady = () => node.IsReady, Log = log };
        await using var server = await ApiServer.StartAsync(node.Runs, api);
        var address = new UriBuilder(server.Url) { Host = settings.Host }.Uri.GetLeftPart(UriPartial.Authority);
        log($"The dashboard and the HTTP API are at {address}.");
        await using var daily = new Timer(_ => WarnOfExpiry(), null, TimeSpan.Zero, TimeSpan.FromDays(1));
        await node.RunAsync(interruption.Token);
        return ExitCode.Done;

        void WarnOfExpiry()
        {
            if (node.Credentials?.ExpiryWarning(DateTimeOffset.UtcNow) is { } warning)
            {
                log(warning);
            }
        }
    }

    private static int Port(ParseResult line, Option<string> option) => (int)line.Count(option, 1, IPEndPoint.MaxPort)!;

    private static string? Host(ParseResult line, Option<string> option) =>
        line.Text(option)?.Trim('[', ']') is var host && host is not null && !Endpoint.IsHost(host)
            ? throw option.Mistake($"'{host}' is not a host's name or address. It takes no scheme and no port.")
            : host;

    private NodeSettings Settings(ParseResult line)
    {
        var lists = line.Each(_join).ToArray();
        string[] join = [.. lists.SelectMany(list => list.Split([',', ' '], StringSplitOptions.RemoveEmptyEntries))];
        if (lists.Length > 0 && join.Length == 0)
        {
            throw _join.Mistake("It is empty.");
        }

        // EMA_STORE is left to the store, which only a node that may coordinate opens, so that a worker stays a worker.
        return new NodeSettings(
            Host(line, _host) ?? "127.0.0.1",
            Port(line, _port),
            join,
            line.Text(_store),
            line.Text(_credentials, ServiceArguments.CredentialsVariable),
            line.GetValue(_allowCode),
            _threads.Read(line) ?? Environment.ProcessorCount)
        {
            Bind = Host(line, _bind),
        };
    }
}
