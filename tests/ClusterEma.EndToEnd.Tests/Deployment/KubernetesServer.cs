using System.Security.Cryptography;
using System.Text.Json.Nodes;

namespace ClusterEma.EndToEnd.Tests.Deployment;

/// <summary>Kubernetes without nodes, beside a network's bridge. It checks manifests and creates their pods, but runs none.</summary>
internal sealed class KubernetesServer(Network network, Scratch scratch) : IDisposable
{
    private static readonly string[] Programs = ["etcd", "kube-apiserver", "kube-controller-manager", "kubectl"];

    private readonly List<RunningProcess> _daemons = [];

    private string[] Kubectl => [.. network.Inside(Network.Host), "kubectl", Configuration, $"--cache-dir={scratch.PathOf("cache")}"];

    private string Configuration => $"--kubeconfig={scratch.PathOf("kubeconfig")}";

    public static void Require() =>
        Array.ForEach(Programs, program => Repository.Require(Processes.Find(program) is not null, $"needs {program} on the PATH"));

    public async Task StartAsync()
    {
        using var signer = RSA.Create();
        var (key, token) = (scratch.Write("accounts.key", signer.ExportRSAPrivateKeyPem()), RandomNumberGenerator.GetHexString(32));
        scratch.Write("kubeconfig", $$"""
            apiVersion: v1
            kind: Config
            current-context: test
            contexts: [{ name: test, context: { cluster: test, user: test } }]
            clusters: [{ name: test, cluster: { server: "https://127.0.0.1:6443", certificate-authority: server/apiserver.crt } }]
            users: [{ name: test, user: { token: "{{token}}" } }]
            """);
        Start("etcd", $"--data-dir={scratch.PathOf("etcd")}");
        Start(
            "kube-apiserver", "--etcd-servers=http://127.0.0.1:2379", "--bind-address=127.0.0.1", $"--cert-dir={scratch.PathOf("server")}",
            $"--advertise-address={network.AddressOf(Network.Host)}", "--service-cluster-ip-range=10.78.0.0/24",
            $"--token-auth-file={scratch.Write("tokens", $"{token},test,test,system:masters")}", "--service-account-issuer=test",
            $"--service-account-key-file={key}", $"--service-account-signing-key-file={key}");
        await UntilAsync("get", "--raw=/readyz");
        Start(
            "kube-controller-manager", Configuration, "--leader-elect=false", "--secure-port=0",
            "--controllers=deployment,replicaset,statefulset,serviceaccount");
        await UntilAsync("get", "serviceaccount", "default");

        void Start(params string[] line) => _daemons.Add(Tools.Start([.. network.Inside(Network.Host), .. line]));
    }

    /// <summary>Runs kubectl, and takes a warning of the server for a failure.</summary>
    public async Task<Outcome> RunAsync(params string[] arguments) => (await Tools.TryAsync([.. Kubectl, .. arguments])).Quiet();

    /// <summary>Waits until the controllers have created that many pods of a component.</summary>
    public async Task<JsonNode[]> PodsAsync(string component, int count)
    {
        JsonNode[] pods = [];
        await _daemons[^1].UntilAsync(async () =>
        {
            var list = await RunAsync("get", "pods", "--output=json", $"--selector=app.kubernetes.io/component={component}");
            return (pods = [.. list.Json["items"]!.AsArray().OfType<JsonNode>()]).Length == count;
        });
        return pods;
    }

    public void Dispose() => _daemons.ForEach(daemon => daemon.Dispose());

    private Task UntilAsync(params string[] arguments) => _daemons[^1].UntilAsync(async () =>
    {
        await Task.Delay(500);
        return (await Tools.TryAsync([.. Kubectl, .. arguments])).ExitCode == 0;
    });
}
