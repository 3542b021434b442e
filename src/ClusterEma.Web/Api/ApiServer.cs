using System.Net;
using System.Net.Sockets;
using ClusterEma.Cluster.Service;
using ClusterEma.Web.Dashboard;
using ClusterEma.Web.Protocol;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using OpenTelemetry;
using OpenTelemetry.Metrics;

namespace ClusterEma.Web.Api;

/// <summary>Serves an <see cref="IRunService"/> as docs/http-api.md describes, and the dashboard.</summary>
internal sealed class ApiServer : IAsyncDisposable
{
    private static readonly TimeSpan Farewell = TimeSpan.FromSeconds(2);

    private readonly WebApplication _app;
    private readonly MeterProvider _meters;

    private ApiServer(IRunService runs, ApiSettings settings, IPAddress[] addresses)
    {
        // The empty builder reads no appsettings.json and no environment, and has no logger that could print a request.
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => Listen(kestrel, settings, addresses));
        builder.Services.AddRoutingCore().AddSingleton<IHostLifetime, OwnersLifetime>();
        _app = builder.Build();
        _meters = Sdk.CreateMeterProviderBuilder().AddMeter("ClusterEma", "System.Runtime").AddPrometheusExporter().Build();

        _app.Use(new Replies(settings.Log).GuardAsync);
        _app.Use(new AccessControl(settings.Credentials).AdmitAsync);
        _app.UseRouting();
        _app.MapMethods(AccessControl.HealthPath, [HttpMethods.Get, HttpMethods.Head], context => HealthAsync(context, settings.IsReady()));
        _app.MapPrometheusScrapingEndpoint("/metrics", _meters, configureBranchedPipeline: null, optionsName: null);
        PageFiles.Map(_app);
        new RunEndpoints(runs, settings.OnlyWatches, _app.Lifetime.ApplicationStopping).Map(_app);
    }

    public Uri Url => new(_app.Urls.First());

    /// <exception cref="InputException">The host is unknown or needs credentials, or the port cannot be had.</exception>
    public static async Task<ApiServer> StartAsync(IRunService runs, ApiSettings settings)
    {
        var addresses = await ResolveAsync(settings.Host);
        if (settings.Credentials is null && !addresses.All(IPAddress.IsLoopback))
        {
            throw new InputException($"HTTP on {settings.Host}, which is not loopback, needs --credentials. See `ema credentials`.");
        }

        var server = new ApiServer(runs, settings, addresses);
        try
        {
            await server._app.StartAsync();
            return server;
        }
        catch (Exception error) when (error is IOException or SocketException)
        {
            await server.DisposeAsync();
            var cause = error.InnerException is AddressInUseException ? "it is in use" : error.GetBaseException().Message;
            throw new InputException($"Cannot serve HTTP on port {settings.Port} of {settings.Host}: {cause}.", error);
        }
    }

    public async ValueTask DisposeAsync()
    {
        using var limit = new CancellationTokenSource(Farewell);
        await _app.StopAsync(limit.Token);
        await _app.DisposeAsync();
        _meters.Dispose();
    }

    private static async Task<IPAddress[]> ResolveAsync(string host)
    {
        try
        {
            var all = IPAddress.TryParse(host, out var address) ? [address] : await Dns.GetHostAddressesAsync(host);

            // A name often has an IPv6 address too on a machine that cannot listen there.
            IPAddress[] version4 = [.. all.Where(one => one.AddressFamily == AddressFamily.InterNetwork).Distinct()];
            return version4.Length > 0 ? version4 : all.Length > 0 ? all : throw new SocketException((int)SocketError.HostNotFound);
        }
        catch (Exception error) when (error is SocketException or ArgumentException)
        {
            throw new InputException($"Cannot find the address of '{host}': {error.Message}", error);
        }
    }

    private static void Listen(KestrelServerOptions kestrel, ApiSettings settings, IPAddress[] addresses)
    {
        kestrel.AddServerHeader = false;
        kestrel.Limits.MaxRequestBodySize = ApiLimits.MostRequestBytes;
        foreach (var address in addresses)
        {
            kestrel.Listen(address, settings.Port, listener =>
            {
                if (settings.Credentials is { } credentials)
                {
                    listener.UseHttps(credentials.Certificate);
                }
            });
        }
    }

    private static Task HealthAsync(HttpContext context, bool isReady)
    {
        context.Response.StatusCode = isReady ? StatusCodes.Status200OK : StatusCodes.Status503ServiceUnavailable;
        return Replies.JsonAsync(context, json =>
        {
            json.WriteStartObject();
            json.WriteBoolean("ready", isReady);
            json.WriteEndObject();
        });
    }

    // The default lifetime would stop serving at a signal, while a node still has runs to hand over.
    private sealed class OwnersLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
