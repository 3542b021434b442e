using System.Text.Json;
using System.Text.Json.Nodes;
using ClusterEma.EndToEnd.Tests.Manual;
using YamlDotNet.Serialization;

namespace ClusterEma.EndToEnd.Tests.Deployment;

/// <summary>What the manifests must agree on, with each other and with <c>ema</c>. Kubernetes would accept them without it.</summary>
public sealed class KubernetesFileTests
{
    private readonly JsonNode _statefulSet = Read("coordinator.yaml").Single();

    private Pod Coordinator => new(_statefulSet["spec"]!["template"]!, "10.0.0.1");

    private static Pod Worker => new(Read("workers.yaml").Single()["spec"]!["template"]!, "10.0.0.2");

    [Fact]
    public void The_pods_run_commands_that_ema_takes_as_the_images_user_and_allow_no_code() => Assert.All([Coordinator, Worker], pod =>
    {
        Assert.Null(ShownCommands.Mistake(pod.Arguments));
        Assert.DoesNotContain("--allow-code", pod.Arguments);
        Assert.Equal($"{pod.Container["resources"]!["requests"]!["cpu"]}", pod.Option("--threads"));
        Assert.Equal(Dockerfile.User, $"{pod.Spec["securityContext"]!["runAsUser"]}");
        Assert.All(["readinessProbe", "livenessProbe"], probe => Assert.Equal(pod.Option("--http"), $"{new Uri(pod.UrlOf(probe)).Port}"));
    });

    [Fact]
    public void Workers_dial_the_name_that_the_coordinator_has_and_the_services_lead_to_it_alone()
    {
        var services = Read("services.yaml").ToDictionary(service => $"{service["metadata"]!["name"]}", service => service["spec"]!);
        var domain = $"{_statefulSet["spec"]!["serviceName"]}";

        Assert.Equal($"{_statefulSet["metadata"]!["name"]}-0.{domain}", Coordinator.Option("--host"));
        Assert.Equal($"{Coordinator.Option("--host")}:{Coordinator.Option("--port")}", Worker.Option("--join"));
        Assert.Equal("None", $"{services[domain]["clusterIP"]}");
        Assert.Equal(Coordinator.Option("--http"), Coordinator.Port(services["ema"]["ports"]![0]!["targetPort"]));
        Assert.All(services.Values, service => Assert.True(Coordinator.Matches(service["selector"])));
        Assert.All(services.Values, service => Assert.False(Worker.Matches(service["selector"])));
    }

    private static IEnumerable<JsonNode> Read(string file) => File.ReadAllText(Repository.PathOf($"deploy/kubernetes/{file}"))
        .Split("\n---\n").Select(document => JsonSerializer.SerializeToNode(new Deserializer().Deserialize<object>(document))!);
}
