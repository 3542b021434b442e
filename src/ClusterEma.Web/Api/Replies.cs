using System.Net;
using System.Text;
using System.Text.Json;
using ClusterEma.Storage;
using ClusterEma.Web.Protocol;
using Microsoft.AspNetCore.Http;

namespace ClusterEma.Web.Api;

/// <summary>Writes replies and events, and turns every failure into one of them.</summary>
internal sealed class Replies(Action<string> log)
{
    private const string EventStream = "text/event-stream";

    public static async Task JsonAsync(HttpContext context, Action<Utf8JsonWriter> write)
    {
        var body = JsonOutput.ToBytes(write);
        context.Response.ContentType = JsonBody.MediaType;
        context.Response.ContentLength = body.Length;
        await context.Response.Body.WriteAsync(body, context.RequestAborted);
    }

    public static Task EventAsync(HttpContext context, string? name, Action<Utf8JsonWriter> write)
    {
        if (!context.Response.HasStarted)
        {
            context.Response.ContentType = EventStream;
        }

        var data = Encoding.UTF8.GetString(JsonOutput.ToBytes(write));
        return context.Response.WriteAsync($"{(name is null ? "" : $"event: {name}\n")}data: {data}\n\n", context.RequestAborted);
    }

    public static Task ErrorAsync(HttpContext context, ApiError error)
    {
        if (context.Response.HasStarted)
        {
            return context.Response.ContentType == EventStream ? EventAsync(context, ApiError.EventName, error.Write) : Task.CompletedTask;
        }

        context.Response.StatusCode = (int)error.Status;
        return JsonAsync(context, error.Write);
    }

    public async Task GuardAsync(HttpContext context, RequestDelegate next)
    {
        var response = context.Response;
        response.Headers.CacheControl = "no-store";
        response.Headers.XContentTypeOptions = "nosniff";
        try
        {
            await next(context);
            if (response is { HasStarted: false, StatusCode: StatusCodes.Status404NotFound or StatusCodes.Status405MethodNotAllowed })
            {
                var message = $"The API has no {context.Request.Method} {context.Request.Path}.";
                await ErrorAsync(context, new ApiError((HttpStatusCode)response.StatusCode, message));
            }
        }
        catch (Exception error) when (!context.RequestAborted.IsCancellationRequested)
        {
            await ErrorAsync(context, ApiError.Of(error) ?? Describe(error));
        }
    }

    private ApiError Describe(Exception error)
    {
        switch (error)
        {
            case BadHttpRequestException { StatusCode: StatusCodes.Status413PayloadTooLarge }:
                return new ApiError(HttpStatusCode.RequestEntityTooLarge, ApiLimits.TooLarge);
            case BadHttpRequestException bad:
                return new ApiError((HttpStatusCode)bad.StatusCode, bad.Message);
            case OperationCanceledException:
                return new ApiError(HttpStatusCode.ServiceUnavailable, "The node is stopping.");
            default:
                log($"A request failed: {error}");
                return new ApiError(HttpStatusCode.InternalServerError, "The node failed unexpectedly; its log has the details.");
        }
    }
}
