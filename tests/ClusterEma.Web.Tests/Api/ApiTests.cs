using System.Net;
using System.Net.Http.Json;
using System.Text;
using System.Text.Json.Nodes;
using ClusterEma.Web.Api;
using ClusterEma.Web.Protocol;

namespace ClusterEma.Web.Tests.Api;

[Collection(nameof(ServedNode))]
public sealed class ApiTests(ServedNode node) : IDisposable
{
    private readonly HttpClient _http = new(new SocketsHttpHandler { UseProxy = false, Expect100ContinueTimeout = TimeSpan.FromMinutes(1) })
    {
        BaseAddress = node.Url,
    };

    public void Dispose() => _http.Dispose();

    [Fact]
    public async Task The_manuals_submission_runs_once_however_often_it_is_sent_and_streams_to_its_end()
    {
        var manual = await File.ReadAllTextAsync(Repository.PathOf("docs/http-api.md"));
        var submission = manual.Split("```json")[1].Split("```")[0];

        using var first = await SendAsync("POST /api/runs", submission);
        var events = await _http.GetStringAsync($"{first.Headers.Location}/progress");
        var result = await _http.GetStringAsync(first.Headers.Location);
        using var again = await SendAsync("POST /api/runs", submission);

        Assert.Equal(HttpStatusCode.Created, first.StatusCode);
        Assert.Equal("finished", (string?)JsonNode.Parse(events.TrimEnd().Split("data: ")[^1])!["state"]);
        Assert.Equal(result, await again.Content.ReadAsStringAsync());
        Assert.Single((await _http.GetFromJsonAsync<JsonArray>("/api/runs"))!, run => (string?)run!["id"] == "design-7");
    }

    [Theory]
    [InlineData("GET /api/runs/absent", null, 404, "absent")]
    [InlineData("GET /api/runs/absent/progress", null, 404, "absent")]
    [InlineData("POST /api/runs/absent/cancel", null, 404, "absent")]
    [InlineData("GET /api/runs/a%27b", null, 400, "A run's id is")]
    [InlineData("GET /api/runs?limit=0", null, 400, "0 is outside 1 to 10000")]
    [InlineData("GET /api/nothing", null, 404, "no GET /api/nothing")]
    [InlineData("PUT /api/runs", null, 405, "no PUT /api/runs")]
    [InlineData("POST /api/runs", "", 400, "not a submission")]
    [InlineData("POST /api/runs", "{\"problem\": ", 400, "not a submission")]
    [InlineData("POST /api/runs", "[[[[[[[[[[[[[[[[[]]]]]]]]]]]]]]]]]", 400, "depth of 16")]
    [InlineData("POST /api/runs", "{}", 400, "problem")]
    [InlineData("POST /api/runs", """{"problem": {"name": "\ud800"}}""", 400, "name")]
    [InlineData("POST /api/runs", """{"problem": {"name": "spere"}}""", 400, "Did you mean 'sphere'?")]
    [InlineData("POST /api/runs", """{"problem": {"name": "p.toml", "text": "minimize = "}}""", 400, "p.toml")]
    public async Task A_mistake_gets_its_status_and_a_message(string line, string? body, int status, string part)
    {
        using var response = await SendAsync(line, body);

        Assert.Contains(part, await ErrorAsync(response, status));
    }

    [Fact]
    public async Task A_request_that_is_too_large_is_refused_before_it_is_sent()
    {
        using var response = await SendAsync("POST /api/runs", new string(' ', ApiLimits.MostRequestBytes + 1), "Expect: 100-continue");

        Assert.Contains("32 MiB", await ErrorAsync(response, 413));
    }

    [Theory]
    [InlineData("Host: pages.example")]
    [InlineData("Host: 127.0.0.1.example")]
    [InlineData("Origin: https://pages.example")]
    [InlineData("Origin: http://127.0.0.1:1")]
    [InlineData("Origin: null")]
    [InlineData("Sec-Fetch-Site: cross-site")]
    [InlineData("Sec-Fetch-Site: same-site")]
    public async Task A_request_from_a_page_elsewhere_is_refused(string header)
    {
        using var response = await SendAsync("GET /api/runs", null, header);

        Assert.Contains("without credentials", await ErrorAsync(response, 403));
    }

    [Theory]
    [InlineData("GET /", "navigate", "document", 200)]
    [InlineData("GET /api/runs/absent/report", "navigate", "document", 404)]
    [InlineData("GET /", "navigate", "iframe", 403)]
    [InlineData("GET /", "no-cors", "empty", 403)]
    [InlineData("GET /api/runs", "navigate", "document", 403)]
    [InlineData("POST /api/runs/absent/cancel", "navigate", "document", 403)]
    public async Task Another_site_may_link_to_a_page_and_no_more(string line, string mode, string destination, int status)
    {
        using var response = await SendAsync(
            line, null, "Sec-Fetch-Site: cross-site", $"Sec-Fetch-Mode: {mode}", $"Sec-Fetch-Dest: {destination}");

        Assert.Equal(status, (int)response.StatusCode);
    }

    [Theory]
    [InlineData("""{"problem": {"name": "LONG", "text": "BODY"}}""", "'name' has 1000000 characters; the limit is 4096")]
    [InlineData("""{"problem": {"name": "p", "text": "BODY", "folder": "LONG"}}""", "'folder' has 1000000")]
    [InlineData("""{"problem": {"name": "p", "text": "BODY", "files": {"LONG": ""}}}""", "'files' has 1000000")]
    [InlineData("""{"problem": {"name": "p", "text": "name = 'LONG'\nBODY"}}""", "name has 1000000 characters; the limit is 1000")]
    [InlineData("""{"problem": {"name": "p", "text": "BODY\nLONG = { min = 0, max = 1 }"}}""", "variable's name has 1000000")]
    [InlineData("""{"problem": {"name": "p", "text": "BODY\nc = { choices = ['LONG'] }"}}""", "of variable 'c' has 1000000")]
    [InlineData("""{"problem": {"name": "sphere"}, "options": {"algorithm": "LONG"}}""", "value has 1000000")]
    [InlineData("""{"problem": {"name": "sphere"}, "options": {"set": {"LONG": 1}}}""", "value has 1000002")]
    [InlineData("""{"problem": {"name": "sphere"}, "options": {"LONG": 1}}""", "Unknown option")]
    [InlineData("""{"problem": {"name": "sphere"}, "LONG": 1}""", "A submission has no")]
    [InlineData("""{"problem": {"name": "sphere"}, "id": "LONG"}""", "1 to 64 letters")]
    public async Task A_huge_text_is_refused_in_a_short_message(string body, string part)
    {
        body = body.Replace("BODY", @"minimize = 'x'\n[variables]\nx = { min = 0, max = 1 }").Replace("LONG", new string('n', 1_000_000));
        using var response = await SendAsync("POST /api/runs", body);

        var message = await ErrorAsync(response, 400);
        Assert.InRange(message.Length, 1, 1100);
        Assert.Contains(part, message);
    }

    [Theory]
    [InlineData("localhost:9")]
    [InlineData("[::1]:9")]
    public async Task A_page_of_the_node_itself_is_served_also_through_a_tunnel(string host)
    {
        using var response = await SendAsync(
            "GET /api/runs", null, $"Host: {host}", $"Origin: http://{host}", "Sec-Fetch-Site: same-origin");

        Assert.Equal(HttpStatusCode.OK, response.StatusCode);
    }

    [Fact]
    public async Task A_submission_posted_as_plain_text_is_refused()
    {
        using var response = await _http.PostAsync("/api/runs", new StringContent("""{"problem": {"name": "sphere"}}"""));

        Assert.Contains("application/json", await ErrorAsync(response, 415));
    }

    [Fact]
    public async Task Health_follows_the_readiness()
    {
        await using var unready = await ApiServer.StartAsync(node.Runs, new ApiSettings("localhost", 0, null) { IsReady = () => false });

        Assert.Equal(HttpStatusCode.OK, (await _http.GetAsync("/health")).StatusCode);
        Assert.Equal(HttpStatusCode.ServiceUnavailable, (await _http.GetAsync(new Uri(unready.Url, "health"))).StatusCode);
    }

    [Fact]
    public async Task The_metrics_hold_the_products_instruments_and_the_runtimes()
    {
        var run = await node.Runs.SubmitAsync(ServedNode.Sphere(1000), default);
        await node.Runs.WatchAsync(run.Id, default).LastAsync();

        var metrics = await _http.GetStringAsync("/metrics");

        Assert.Matches(@"(?m)^ema_evaluations_total\S* [1-9]", metrics);
        Assert.Contains("dotnet_gc_", metrics);
    }

    private static async Task<string> ErrorAsync(HttpResponseMessage response, int status)
    {
        var body = await response.Content.ReadAsStringAsync();
        Assert.True((int)response.StatusCode == status, $"{response.StatusCode}: {body}");
        return (string)JsonNode.Parse(body)!["error"]!;
    }

    private async Task<HttpResponseMessage> SendAsync(string line, string? body, params string[] headers)
    {
        using var request = new HttpRequestMessage(new HttpMethod(line.Split(' ')[0]), line.Split(' ')[1]);
        request.Content = body is null ? null : new StringContent(body, Encoding.UTF8, "application/json");
        foreach (var header in headers.Select(header => header.Split(": ")))
        {
            request.Headers.Add(header[0], header[1]);
        }

        return await _http.SendAsync(request);
    }
}
