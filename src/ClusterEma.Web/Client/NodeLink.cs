using System.Net;
using System.Net.Http.Headers;
using System.Net.ServerSentEvents;
using System.Runtime.CompilerServices;
using System.Security.Authentication;
using System.Text.Json;
using ClusterEma.Storage;
using ClusterEma.Web.Protocol;

namespace ClusterEma.Web.Client;

/// <summary>Single requests to one node. Whatever may pass, such as a lost connection or silence, fails as Unavailable.</summary>
internal sealed class NodeLink : IDisposable
{
    // A slow line gets longer for a large body.
    private const double LeastBytesPerSecond = 100_000;

    private readonly HttpClient _http;
    private readonly TimeSpan _silence;
    private readonly string _name;

    public NodeLink(Uri url, ClientSettings settings)
    {
        (_silence, _name) = (settings.Silence, url.GetLeftPart(UriPartial.Authority));
        var handler = new SocketsHttpHandler { AllowAutoRedirect = false, UseProxy = false, UseCookies = false, ConnectTimeout = _silence };
        _http = new HttpClient(handler) { BaseAddress = url, Timeout = Timeout.InfiniteTimeSpan };
        if (url.Scheme == Uri.UriSchemeHttps && settings.Credentials is { } credentials)
        {
            // The authority signs this cluster's nodes only, so it vouches for one under whatever name it is reached.
            handler.SslOptions.RemoteCertificateValidationCallback = (_, certificate, _, _) => credentials.Trusts(certificate)
                ? true
                : throw Broken($"The certificate of {_name} is not signed by the authority in these credentials, or has expired.");
            _http.DefaultRequestHeaders.Authorization = new AuthenticationHeaderValue("Bearer", credentials.Token);
        }
    }

    /// <summary>Returns if a node answers here, be it ready or not.</summary>
    public Task GreetAsync(CancellationToken cancellation) => GuardAsync(
        async limit =>
        {
            using var response = await _http.GetAsync("health", HttpCompletionOption.ResponseHeadersRead, limit.Token);
            return response.StatusCode is HttpStatusCode.OK or HttpStatusCode.ServiceUnavailable
                ? true
                : throw Broken($"{_name} is no ClusterEma node: it answers /health with {(int)response.StatusCode}.");
        },
        cancellation);

    public Task<T> CallAsync<T>(
        HttpMethod method, string path, ReadOnlyMemory<byte> body, Func<JsonElement, T> read, CancellationToken cancellation) => GuardAsync(
        async limit =>
        {
            limit.CancelAfter(Allowance(body.Length));
            using var response = await SendAsync(method, path, body, limit.Token);
            limit.CancelAfter(Allowance(response.Content.Headers.ContentLength ?? 0));
            return response.StatusCode == HttpStatusCode.NoContent ? read(default) : await ReadAsync(response, read, limit.Token);
        },
        cancellation);

    /// <summary>The events of a stream. Its end is a failure too, since a caller stops by itself at the last event.</summary>
    public async IAsyncEnumerable<T> StreamAsync<T>(
        string path, Func<JsonElement, T> read, [EnumeratorCancellation] CancellationToken cancellation)
    {
        using var response = await GuardAsync(limit => SendAsync(HttpMethod.Get, path, default, limit.Token), cancellation);
        using var reading = new CancellationTokenSource();
        var stream = await response.Content.ReadAsStreamAsync(cancellation);
        await using var events = SseParser.Create(stream).EnumerateAsync(reading.Token).GetAsyncEnumerator(CancellationToken.None);
        while (true)
        {
            yield return await GuardAsync(NextAsync, cancellation);
        }

        async Task<T> NextAsync(CancellationTokenSource limit)
        {
            await using var link = limit.Token.Register(reading.Cancel);
            using var json = await events.MoveNextAsync()
                ? JsonDocument.Parse(events.Current.Data)
                : throw Unavailable($"{_name} closed the stream of progress.");
            return events.Current.EventType == ApiError.EventName
                ? throw ApiError.Read(json.RootElement).ToException()
                : Decode(json, read);
        }
    }

    public void Dispose() => _http.Dispose();

    private static StoreException Unavailable(string message, Exception? cause = null) => new(StoreFault.Unavailable, message, cause);

    private static StoreException Broken(string message, Exception? cause = null) => new(StoreFault.Broken, message, cause);

    private static async Task<T> ReadAsync<T>(HttpResponseMessage response, Func<JsonElement, T> read, CancellationToken cancellation)
    {
        using var json = await JsonDocument.ParseAsync(await response.Content.ReadAsStreamAsync(cancellation), default, cancellation);
        return Decode(json, read);
    }

    // A reader blames its input, which here is the node's answer and not the user's.
    private static T Decode<T>(JsonDocument json, Func<JsonElement, T> read)
    {
        try
        {
            return read(json.RootElement);
        }
        catch (InputException error)
        {
            throw new JsonException(error.Message, error);
        }
    }

    private TimeSpan Allowance(long bytes) => _silence + TimeSpan.FromSeconds(Math.Min(bytes, int.MaxValue) / LeastBytesPerSecond);

    private async Task<HttpResponseMessage> SendAsync(
        HttpMethod method, string path, ReadOnlyMemory<byte> body, CancellationToken cancellation)
    {
        using var request = new HttpRequestMessage(method, path);
        if (!body.IsEmpty)
        {
            request.Content = new ReadOnlyMemoryContent(body) { Headers = { ContentType = new(JsonBody.MediaType) } };
        }

        var response = await _http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, cancellation);
        if (response.IsSuccessStatusCode)
        {
            return response;
        }

        using (response)
        {
            throw response.StatusCode switch
            {
                HttpStatusCode.Unauthorized => Broken($"{_name} refuses the token in these credentials."),
                _ when response.Content.Headers.ContentType?.MediaType == JsonBody.MediaType =>
                    (await ReadAsync(response, ApiError.Read, cancellation)).ToException(),

                // A load balancer speaks for a node that is away.
                >= HttpStatusCode.BadGateway and <= HttpStatusCode.GatewayTimeout => Unavailable($"{_name} has no node behind it."),
                var status => Broken($"{_name} is no ClusterEma node: it answers {(int)status}."),
            };
        }
    }

    private async Task<T> GuardAsync<T>(Func<CancellationTokenSource, Task<T>> exchange, CancellationToken cancellation)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        limit.CancelAfter(_silence);
        try
        {
            return await exchange(limit);
        }
        catch (Exception error) when (error is HttpRequestException or IOException or OperationCanceledException)
        {
            cancellation.ThrowIfCancellationRequested();
            throw Explain(error);
        }
        catch (Exception error) when (JsonBody.IsMismatch(error))
        {
            throw Broken($"{_name} is no ClusterEma node of this version: its answer cannot be read.", error);
        }
    }

    private StoreException Explain(Exception error) => error switch
    {
        _ when error.GetBaseException() is StoreException refusal => refusal,
        OperationCanceledException => Unavailable($"{_name} does not answer.", error),
        HttpRequestException { InnerException: AuthenticationException } =>
            Unavailable($"{_name} does not speak TLS. A node without credentials takes http://.", error),
        HttpRequestException { HttpRequestError: HttpRequestError.ConnectionError or HttpRequestError.NameResolutionError } =>
            Unavailable($"Cannot reach {_name}: {error.GetBaseException().Message.TrimEnd('.')}.", error),
        _ => Unavailable($"The connection to {_name} broke.", error),
    };
}
