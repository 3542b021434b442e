using System.Net;
using ClusterEma.Cluster.Trust;
using ClusterEma.Storage;
using ClusterEma.Web.Api;
using ClusterEma.Web.Client;

namespace ClusterEma.Web.Tests.Client;

[Collection(nameof(ServedNode))]
public sealed class TrustTests(ServedNode node) : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task A_node_with_credentials_serves_its_own_clients_and_tells_each_other_one_why_not()
    {
        var (ours, theirs) = (Create("ours"), Create("theirs"));
        await using var server = await ApiServer.StartAsync(node.Runs, new ApiSettings("127.0.0.1", 0, ours));
        File.WriteAllText(_scratch.PathOf($"ours/{CredentialFiles.TokenFile}"), theirs.Token);

        Assert.Contains("not signed by the authority", await RefusalAsync($"{server.Url}", theirs));
        Assert.Contains("refuses the token", await RefusalAsync($"{server.Url}", Credentials.LoadClient(_scratch.PathOf("ours"))));
        Assert.Contains("takes https://", await RefusalAsync($"http://{server.Url.Authority}", null));
        Assert.Contains("takes http://", await RefusalAsync($"https://{node.Url.Authority}", ours));

        await using var client = new ClusterClient(new ClientSettings(server.Url.Authority, ours));
        Assert.Single((await client.StatusAsync(default)).Nodes);
    }

    [Fact]
    public async Task Only_health_and_the_dashboards_own_files_need_no_token()
    {
        var credentials = Create("ours");
        await using var server = await ApiServer.StartAsync(node.Runs, new ApiSettings("127.0.0.1", 0, credentials));
        var handler = new SocketsHttpHandler { UseProxy = false };
        handler.SslOptions.RemoteCertificateValidationCallback = (_, certificate, _, _) => credentials.Trusts(certificate);
        using var http = new HttpClient(handler) { BaseAddress = server.Url };

        Assert.Equal(HttpStatusCode.OK, (await http.GetAsync("/health")).StatusCode);
        Assert.Equal(HttpStatusCode.OK, (await http.GetAsync("/assets/app.js")).StatusCode);
        string[] dashboard = ["/dashboard/runs", "/dashboard/cluster", "/dashboard/runs/a", "/api/runs/a/report", "/assets/other.js"];
        foreach (var path in dashboard.Concat(["/metrics", "/api/runs", "/api/status", "/api/runs/a/progress", "/health/more"]))
        {
            Assert.Equal(HttpStatusCode.Unauthorized, (await http.GetAsync(path)).StatusCode);
        }
    }

    [Theory]
    [InlineData("http://node.example:8080", "Plain http reaches only a node on loopback")]
    [InlineData("https://127.0.0.1:8443", "needs the cluster's credentials")]
    [InlineData("http://me:secret@127.0.0.1:8080", "no user or password")]
    [InlineData("http://127.0.0.1:8080/?token=secret", "not a node's URL")]
    [InlineData("ftp://127.0.0.1", "not a node's URL")]
    [InlineData(",", "needs a node's URL")]
    public void A_wrong_url_is_refused_without_repeating_a_secret(string url, string part)
    {
        var message = Assert.Throws<InputException>(() => NodeUrls.Parse(url, hasCredentials: false)).Message;

        Assert.Contains(part, message);
        Assert.DoesNotContain("secret", message);
    }

    // The refusal must come at once, so any word of trying again fails the test.
    private static async Task<string> RefusalAsync(string url, Credentials? credentials)
    {
        await using var client = new ClusterClient(new ClientSettings(url, credentials) { Notify = Assert.Fail });
        return (await Assert.ThrowsAsync<StoreException>(() => client.StatusAsync(default))).Message;
    }

    private Credentials Create(string name)
    {
        Credentials.Create(_scratch.PathOf(name));
        return Credentials.Load(_scratch.PathOf(name));
    }
}
