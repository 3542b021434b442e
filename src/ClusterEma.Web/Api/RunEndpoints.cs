using System.Text.Json;
using ClusterEma.Cluster.Service;
using ClusterEma.Input;
using ClusterEma.Runs;
using ClusterEma.Storage;
using ClusterEma.Studies.Reports;
using ClusterEma.Web.Dashboard;
using ClusterEma.Web.Protocol;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace ClusterEma.Web.Api;

/// <summary>One route for each call of <see cref="IRunService"/>, and the abridged ones that the dashboard polls.</summary>
internal sealed class RunEndpoints(IRunService runs, bool onlyWatches, CancellationToken stopping)
{
    private delegate Task Handler(HttpContext context, CancellationToken cancellation);

    public void Map(IEndpointRouteBuilder routes)
    {
        Route(HttpMethods.Get, "/api/runs", ListAsync);
        Route(HttpMethods.Get, "/api/runs/{id}", OneRun(runs.ShowAsync));
        Route(HttpMethods.Get, "/api/runs/{id}/details", About<RunDetails>(runs.DetailsAsync, ServiceJson.Write));
        Route(HttpMethods.Get, "/api/runs/{id}/history", About(runs.HistoryAsync, HistoryJson.Write));
        Route(HttpMethods.Get, "/api/runs/{id}/evaluations", EvaluationsAsync);
        Route(HttpMethods.Get, "/api/runs/{id}/report", ReportAsync);
        Route(HttpMethods.Get, "/api/runs/{id}/progress", WatchAsync);
        Route(HttpMethods.Post, "/api/runs/{id}/cancel", OneRun(runs.CancelAsync));
        Route(HttpMethods.Get, "/api/status", StatusAsync);
        Route(HttpMethods.Get, "/dashboard/cluster", onlyWatches ? NoClusterAsync : StatusAsync);
        Route(HttpMethods.Get, "/dashboard/runs", DashboardListAsync);
        Route(HttpMethods.Get, "/dashboard/runs/{id}", About(runs.ShowAsync, DashboardJson.WriteRun));
        Route(HttpMethods.Get, "/dashboard/runs/{id}/front", About(runs.ShowAsync, DashboardJson.WriteFront));
        Route(HttpMethods.Get, "/dashboard/runs/{id}/progress", About<RunUpdate>(LatestAsync, ServiceJson.Write));
        if (!onlyWatches)
        {
            Route(HttpMethods.Post, "/api/runs", SubmitAsync);
            Route(HttpMethods.Post, "/api/runs/{id}/resume", ResumeAsync);
            Route(HttpMethods.Delete, "/api/runs/{id}", DeleteAsync);
        }

        // A handler's token ends with its client or with the server.
        void Route(string method, string path, Handler handle) => routes.MapMethods(path, [method], async context =>
        {
            using var either = CancellationTokenSource.CreateLinkedTokenSource(context.RequestAborted, stopping);
            await handle(context, either.Token);
        });
    }

    private static Handler OneRun(Func<string, CancellationToken, Task<StoredRun>> call) => About(call, StoredRunJson.Write);

    private static Handler About<T>(Func<string, CancellationToken, Task<T>> call, Action<Utf8JsonWriter, T> write) =>
        async (context, cancellation) =>
        {
            var answer = await call(Id(context), cancellation);
            await Replies.JsonAsync(context, json => write(json, answer));
        };

    private static string Id(HttpContext context) => RunIds.Checked((string)context.Request.RouteValues["id"]!);

    private static Task ReplyAsync(HttpContext context, StoredRun run) =>
        Replies.JsonAsync(context, json => StoredRunJson.Write(json, run));

    private static async Task<Submission> ReadSubmissionAsync(HttpRequest request, CancellationToken cancellation)
    {
        try
        {
            var options = new JsonDocumentOptions { MaxDepth = ApiLimits.DeepestJson, AllowDuplicateProperties = false };
            using var body = await JsonDocument.ParseAsync(request.Body, options, cancellation);
            return ServiceJson.ReadSubmission(body.RootElement);
        }
        catch (Exception error) when (JsonBody.IsMismatch(error))
        {
            throw new InputException($"The body is not a submission in JSON: {error.Message}", error);
        }
    }

    private static Task NoClusterAsync(HttpContext context, CancellationToken cancellation) =>
        Replies.JsonAsync(context, json => json.WriteNullValue());

    private static int Limit(HttpContext context) => Count(context, "limit", 1) ?? ApiLimits.DefaultListed;

    private static int? Count(HttpContext context, string name, int least, int most = ApiLimits.MostListed)
    {
        try
        {
            return (string?)context.Request.Query[name] is { } text ? (int)Quantities.Count(text, least, most) : null;
        }
        catch (InputException error)
        {
            throw new InputException(error.Message, error) { Option = name };
        }
    }

    private async Task SubmitAsync(HttpContext context, CancellationToken cancellation)
    {
        var run = await runs.SubmitAsync(await ReadSubmissionAsync(context.Request, cancellation), cancellation);
        context.Response.StatusCode = StatusCodes.Status201Created;
        context.Response.Headers.Location = $"/api/runs/{run.Id}";
        await ReplyAsync(context, run);
    }

    private async Task ResumeAsync(HttpContext context, CancellationToken cancellation)
    {
        var more = Extension.Parse(name => context.Request.Query[name]);
        await ReplyAsync(context, await runs.ResumeAsync(Id(context), more, cancellation));
    }

    private async Task ListAsync(HttpContext context, CancellationToken cancellation)
    {
        var list = await runs.ListAsync(Limit(context), cancellation);
        await Replies.JsonAsync(context, json => RunListJson.Write(json, list));
    }

    private async Task DashboardListAsync(HttpContext context, CancellationToken cancellation)
    {
        var skipped = Count(context, "skip", 0) ?? 0;
        var (query, limit) = (RunQuery.Parse(name => context.Request.Query[name]), Limit(context));
        var list = await runs.ListAsync(query.IsPlain ? limit : RunQuery.MostSearched, cancellation);
        await Replies.JsonAsync(context, json => DashboardJson.WriteList(json, query.Apply(list).Take(limit).Skip(skipped)));
    }

    private async Task<RunUpdate> LatestAsync(string id, CancellationToken cancellation) =>
        await runs.WatchAsync(id, cancellation).FirstAsync(cancellation);

    private async Task EvaluationsAsync(HttpContext context, CancellationToken cancellation)
    {
        var page = await runs.EvaluationsAsync(Id(context), Count(context, "from", 0, int.MaxValue) ?? 0, cancellation);
        await Replies.JsonAsync(context, json => RecordJson.Write(json, page));
    }

    private async Task ReportAsync(HttpContext context, CancellationToken cancellation)
    {
        await using var page = new StringWriter();
        RunReport.Write(await ExplainedRun.OfAsync(runs, Id(context), cancellation), page);

        // The rest of its policy is in the page, where this directive would be ignored.
        context.Response.Headers.ContentSecurityPolicy = "frame-ancestors 'none'";
        context.Response.ContentType = PageFiles.Html;
        await context.Response.WriteAsync(page.ToString(), cancellation);
    }

    private async Task DeleteAsync(HttpContext context, CancellationToken cancellation)
    {
        await runs.DeleteAsync(Id(context), cancellation);
        context.Response.StatusCode = StatusCodes.Status204NoContent;
    }

    private async Task WatchAsync(HttpContext context, CancellationToken cancellation)
    {
        await foreach (var update in runs.WatchAsync(Id(context), cancellation))
        {
            await Replies.EventAsync(context, null, json => ServiceJson.Write(json, update));
        }
    }

    private async Task StatusAsync(HttpContext context, CancellationToken cancellation)
    {
        var status = await runs.StatusAsync(cancellation);
        await Replies.JsonAsync(context, json => ServiceJson.Write(json, status));
    }
}
