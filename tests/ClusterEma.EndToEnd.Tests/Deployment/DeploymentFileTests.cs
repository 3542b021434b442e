namespace ClusterEma.EndToEnd.Tests.Deployment;

public sealed class DeploymentFileTests
{
    [SkippableFact]
    public async Task Compose_accepts_the_file_whose_ports_are_on_loopback_and_whose_nodes_have_time_to_hand_over()
    {
        var services = await ComposeService.ReadAllAsync();

        Assert.Equal(["node1", "node2", "node3", "postgres", "setup", "worker"], services.Keys.Order());
        Assert.Equal(
            ["127.0.0.1:8401:8400/tcp", "127.0.0.1:8402:8400/tcp", "127.0.0.1:8403:8400/tcp"],
            services.Values.SelectMany(service => service.Ports));
        Assert.All(services.Keys.Except(["setup"]), name => Assert.Equal("30s", services[name].StopGracePeriod));
        Assert.All(
            services.Keys.Except(["setup", "postgres"]), name => Assert.Contains(services[name].HealthCommand[0], Dockerfile.Packages));
        Assert.Equal(["credentials:/credentials:ro"], services["worker"].Volumes);
    }

    [SkippableFact]
    public async Task Systemd_accepts_the_unit()
    {
        Tools.Require("systemd-analyze", "systemd");
        using var scratch = new Scratch();
        var unit = File.ReadAllText(Repository.PathOf("deploy/ema-node.service"));
        var installed = scratch.Write(
            "ema-node.service", unit.Replace("/opt/ema/", AppContext.BaseDirectory, StringComparison.Ordinal));

        (await Tools.TryAsync("systemd-analyze", "verify", installed)).Quiet();
    }
}
