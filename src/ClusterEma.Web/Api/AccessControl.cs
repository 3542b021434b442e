using System.Net;
using System.Net.Http.Headers;
using ClusterEma.Cluster.Trust;
using ClusterEma.Web.Dashboard;
using ClusterEma.Web.Protocol;
using Microsoft.AspNetCore.Http;

namespace ClusterEma.Web.Api;

/// <summary>Decides who may ask: whoever has the token or, without credentials, any local program but a web page from elsewhere.</summary>
internal sealed class AccessControl(Credentials? credentials)
{
    public const string HealthPath = "/health";

    public Task AdmitAsync(HttpContext context, RequestDelegate next)
    {
        var request = context.Request;
        var refusal = (credentials is null ? RefuseForeignPage(request) : RefuseWithoutToken(request, credentials)) ?? RefuseForm(request);
        return refusal is null ? next(context) : Replies.ErrorAsync(context, refusal);
    }

    private static ApiError? RefuseWithoutToken(HttpRequest request, Credentials credentials)
    {
        var token = AuthenticationHeaderValue.TryParse(request.Headers.Authorization, out var header) && Same(header.Scheme, "Bearer")
            ? header.Parameter
            : null;
        if (request.Path == HealthPath || PageFiles.Has(request.Path) || credentials.Accepts(token))
        {
            return null;
        }

        request.HttpContext.Response.Headers.WWWAuthenticate = "Bearer";
        return new ApiError(
            HttpStatusCode.Unauthorized,
            token is null ? "This node needs the cluster's token, as 'Authorization: Bearer TOKEN'." : "The token is not this cluster's.");
    }

    private static ApiError? RefuseForeignPage(HttpRequest request)
    {
        // A foreign Host is a page whose own name was made to resolve to loopback.
        if (!Loopback.Is(request.Host.Host))
        {
            return new ApiError(HttpStatusCode.Forbidden, "A node without credentials answers only where the Host is loopback.");
        }

        // Browsers leave Origin out of a page's plain GET, but still say where it comes from in Sec-Fetch-Site.
        var isForeign = request.Headers.Origin.Any(origin => !Same(origin, $"{request.Scheme}://{request.Host}"))
            || (request.Headers["Sec-Fetch-Site"].Any(site => site is not ("same-origin" or "none")) && !IsLinkToPage(request));
        return isForeign ? new ApiError(HttpStatusCode.Forbidden, "A node without credentials refuses pages of another Origin.") : null;
    }

    // The dashboard and a report change nothing by being opened, and the page that links to them cannot read their window.
    private static bool IsLinkToPage(HttpRequest request) =>
        HttpMethods.IsGet(request.Method)
        && request.Headers["Sec-Fetch-Mode"] == "navigate"
        && request.Headers["Sec-Fetch-Dest"] == "document"
        && request.Path.Value?.Split('/') is ["", ""] or ["", "api", "runs", _, "report"];

    // A page may post a form or plain text anywhere without asking first, and JSON only to its own origin.
    private static ApiError? RefuseForm(HttpRequest request)
    {
        var hasContent = request.ContentType is not null || request.ContentLength > 0 || request.Headers.TransferEncoding.Count > 0;
        return HttpMethods.IsPost(request.Method) && hasContent && !request.HasJsonContentType()
            ? new ApiError(HttpStatusCode.UnsupportedMediaType, $"A request's body needs 'Content-Type: {JsonBody.MediaType}'.")
            : null;
    }

    private static bool Same(string? one, string other) => string.Equals(one, other, StringComparison.OrdinalIgnoreCase);
}
