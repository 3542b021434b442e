using System.Collections.Frozen;
using ClusterEma.Studies.Reports;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace ClusterEma.Web.Dashboard;

/// <summary>The dashboard's page, scripts and styles. They are the same on every node and hold nothing of any run.</summary>
internal static class PageFiles
{
    public const string Html = "text/html; charset=utf-8";

    private const string Policy =
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
        + "base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

    private static readonly string[] Shared = [.. PageAssets.Scripts, PageAssets.Style];

    private static readonly FrozenDictionary<string, string> NameAt = typeof(PageFiles).Assembly.GetManifestResourceNames()
        .Concat(Shared)
        .ToFrozenDictionary(name => name == "index.html" ? "/" : $"/assets/{name}");

    public static bool Has(PathString path) => NameAt.ContainsKey(path.Value ?? "");

    public static void Map(IEndpointRouteBuilder routes)
    {
        foreach (var (path, name) in NameAt)
        {
            routes.MapMethods(path, [HttpMethods.Get, HttpMethods.Head], context => SendAsync(context, name));
        }
    }

    private static async Task SendAsync(HttpContext context, string name)
    {
        await using var file = Shared.Contains(name) ? PageAssets.Open(name) : typeof(PageFiles).Assembly.GetManifestResourceStream(name)!;
        var response = context.Response;
        response.Headers.ContentSecurityPolicy = Policy;
        response.ContentLength = file.Length;
        response.ContentType = Path.GetExtension(name) switch
        {
            ".html" => Html,
            ".css" => "text/css; charset=utf-8",
            ".svg" => "image/svg+xml",
            _ => "text/javascript; charset=utf-8",
        };
        await file.CopyToAsync(response.Body, context.RequestAborted);
    }
}
