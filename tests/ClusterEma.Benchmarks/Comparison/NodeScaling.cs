using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Text.Json;

namespace ClusterEma.Benchmarks.Comparison;

/// <summary>The same runs on a cluster of one node and on one of two, all with one thread and on this machine.</summary>
internal static class NodeScaling
{
    private const int Turns = 3;

    public static async Task PrintSpeedUpAsync()
    {
        using InstalledTool small = new(), large = new();
        var (one, two) = (await StartAsync(small, nodes: 1), await StartAsync(large, nodes: 2));
        Markdown.Header("Seconds on one node and on two, Rastrigin 1000", "Run", "One", "Two", "Ratio");
        foreach (var (name, options) in new[] { ("`ema`, 4 islands", "--algorithm ema --islands 4"), ("`auto`", "--algorithm auto") })
        {
            var turns = new List<(double One, double Two)>();
            for (var turn = 0; turn <= Turns; turn++)
            {
                var run = $"rastrigin --dim 1000 --shift 1 {options} --seed {turn}";
                turns.Add((await one.SecondsAsync(run), await two.SecondsAsync(run)));
            }

            // The first turn warms up the code.
            turns.RemoveAt(0);
            Markdown.Row(
                name, turns.Select(t => t.One).Median(), turns.Select(t => t.Two).Median(), turns.Select(t => t.One / t.Two).Median());
        }
    }

    /// <summary>Epochs of one evaluation an island, with half of the islands on the other node.</summary>
    public static async Task PrintEpochsAsync()
    {
        using var tool = new InstalledTool();
        var cluster = await StartAsync(tool, nodes: 2);
        Markdown.Header("An empty epoch on two nodes", "Islands", "Variables", "Milliseconds", "Coordinator's processor time per remote island, µs");
        foreach (var (islands, dimension, epochs) in new[] { (2, 10, 3000), (100, 10, 300), (1000, 10, 40), (100, 1000, 300) })
        {
            var run = $"sphere --dim {dimension} --algorithm ema --islands {islands} --migration-interval 1 --evaluations {islands * epochs} --seed 1";
            await cluster.SecondsAsync(run);
            var before = cluster.ProcessorTime;
            var seconds = await cluster.SecondsAsync(run);
            Markdown.Row(islands, dimension, 1e3 * seconds / epochs, (cluster.ProcessorTime - before).TotalMicroseconds / epochs / (islands / 2));
        }
    }

    public static async Task<Nodes> StartAsync(InstalledTool tool, int nodes, string options = "")
    {
        var (port, http) = (FreePort(), FreePort());
        var cluster = new Nodes(tool, StartNode(tool, $"--port {port} --http {http}{options}"), $"http://127.0.0.1:{http}");
        for (var i = 1; i < nodes; i++)
        {
            StartNode(tool, $"--port {FreePort()} --http {FreePort()} --join 127.0.0.1:{port}{options}");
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

    private static Process StartNode(InstalledTool tool, string options)
    {
        var node = tool.Start("ema", $"node --threads 1 {options}".Split(' '));
        node.BeginOutputReadLine();
        node.BeginErrorReadLine();
        return node;
    }

    private static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    internal sealed record Nodes(InstalledTool Tool, Process Coordinator, string Url)
    {
        public TimeSpan ProcessorTime => Coordinator.TotalProcessorTime;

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

            return (await AskAsync("status")).GetProperty("nodes").EnumerateArray().Count(node => node.GetProperty("state").GetString() == "up");
        }

        public async Task<JsonElement> AskAsync(string command) =>
            JsonElement.Parse((await Tool.RunAsync("ema", $"{command} --json --cluster {Url}".Split(' '))).Output);
    }
}
