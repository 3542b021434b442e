using System.Text.Json.Nodes;

namespace ClusterEma.EndToEnd.Tests.Deployment;

/// <summary>A pod or a pod's template, with one container, read as a kubelet would.</summary>
internal sealed class Pod(JsonNode pod, string address)
{
    public JsonNode Spec => pod["spec"]!;

    public JsonNode Container => Spec["containers"]!.AsArray().Single()!;

    public string Name => $"{pod["metadata"]!["name"]}";

    public Dictionary<string, string> Environment =>
        Container["env"]!.AsArray().ToDictionary(variable => $"{variable!["name"]}", variable => ValueOf(variable!));

    public string[] Arguments =>
    [
        .. Container["args"]!.AsArray().Select(argument => Environment.Aggregate(
            $"{argument}", (text, variable) => text.Replace($"$({variable.Key})", variable.Value, StringComparison.Ordinal))),
    ];

    public string Option(string name) =>
        Arguments.Single(argument => argument.StartsWith($"{name}=", StringComparison.Ordinal))[(name.Length + 1)..];

    public string Port(JsonNode? name) => $"{Named(Container["ports"], name)["containerPort"]}";

    public JsonNode Volume(JsonNode? name) => Named(Spec["volumes"], name);

    public string UrlOf(string probe)
    {
        var request = Container[probe]!["httpGet"]!;
        return $"{request["scheme"]}://{address}:{Port(request["port"])}{request["path"]}";
    }

    public bool Matches(JsonNode? selector) =>
        selector!.AsObject().All(label => $"{pod["metadata"]!["labels"]![label.Key]}" == $"{label.Value}");

    private static JsonNode Named(JsonNode? list, JsonNode? name) => list!.AsArray().Single(item => $"{item!["name"]}" == $"{name}")!;

    private string ValueOf(JsonNode variable) => variable["valueFrom"] switch
    {
        null => $"{variable["value"]}",
        var source when $"{source["fieldRef"]?["fieldPath"]}" == "status.podIP" => address,
        var source when source["resourceFieldRef"] is { } field && $"{field["resource"]}/{field["divisor"]}" == "requests.cpu/1" =>
            $"{Container["resources"]!["requests"]!["cpu"]}",
        var source => throw new NotSupportedException($"{source}"),
    };
}
