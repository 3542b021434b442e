using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Text.Json;
using ClusterEma.Tests;

namespace ClusterEma.Benchmarks.Comparison;

/// <summary>Nodes of the installed tool on this machine. They end with the tool.</summary>
internal sealed record LoopbackCluster(InstalledTool Tool, Process Coordinator, string Url, string WorkerOptions)
{
    /// <summary>The oldest first.</summary>
    public Queue<Process> Workers { get; } = [];

    public TimeSpan ProcessorTime => Coordinator.TotalProcessorTime;

    public static async Task<LoopbackCluster> StartAsync(InstalledTool tool, int nodes, int threads = 1, string options = "")
    {
        var (port, http) = (Ports.Free(), Ports.Free());
        var coordinator = StartNode(tool, $"--port {port} --http {http} --threads {threads}{options}");
        var cluster = new LoopbackCluster(
            tool, coordinator, $"http://127.0.0.1:{http}", $"--join 127.0.0.1:{port} --threads {threads}{options}");
        for (var i = 1; i < nodes; i++)
        {
            cluster.AddWorker();
        }

        for (var clock = Stopwatch.StartNew(); await cluster.CountUpAsync() < nodes; await Task.Delay(500))
        {
            if (clock.Elapsed > TimeSpan.FromMinutes(1))
            {
                throw new TimeoutException("The nodes have not formed a cluster.");
            }
        }

        return cluster;
    }

    public Process AddWorker()
    {
        Workers.Enqueue(StartNode(Tool, $"--port {Ports.Free()} --http {Ports.Free()} {WorkerOptions}"));
        return Workers.Last();
    }

    public async Task<double> SecondsAsync(string run) => (await AskAsync($"run {run}")).GetProperty("seconds").GetDouble();

    public async Task<int> CountUpAsync()
    {
        using var probe = new TcpClient();
        try
        {
            await probe.ConnectAsync(IPAddress.Loopback, new Uri(Url).Port);
        }
        catch (SocketException)
        {
            return 0;
        }

        var nodes = (await AskAsync("status")).GetProperty("nodes");
        return nodes.EnumerateArray().Count(node => node.GetProperty("state").GetString() == "up");
    }

    public async Task<JsonElement> AskAsync(string command) =>
        JsonElement.Parse((await Tool.RunAsync("ema", $"{command} --json --cluster {Url}".Split(' '))).Output);

    private static Process StartNode(InstalledTool tool, string options)
    {
        var node = tool.Start("ema", $"node {options}".Split(' '));
        node.BeginOutputReadLine();
        node.BeginErrorReadLine();
        return node;
    }
}
