using System.Net;
using System.Text.Json;
using ClusterEma.Storage;

namespace ClusterEma.Web.Protocol;

/// <summary>A failure as it crosses HTTP, in a reply's body or as an event of a stream.</summary>
internal sealed record ApiError(HttpStatusCode Status, string Message, string? Option = null)
{
    public const string EventName = "error";

    /// <summary>Null where the exception is none that a service promises, so that its message is not meant for users.</summary>
    public static ApiError? Of(Exception error) => error switch
    {
        InputException input => new(HttpStatusCode.BadRequest, input.Message, input.Option),
        StoreException { Fault: StoreFault.NotFound } => new(HttpStatusCode.NotFound, error.Message),
        StoreException { Fault: StoreFault.Held } => new(HttpStatusCode.Conflict, error.Message),
        StoreException { Fault: StoreFault.Unavailable } => new(HttpStatusCode.ServiceUnavailable, error.Message),
        StoreException => new(HttpStatusCode.InternalServerError, error.Message),
        _ => null,
    };

    public static ApiError Read(JsonElement json) => new(
        (HttpStatusCode)json.GetProperty("status").GetInt32(),
        json.GetProperty("error").GetString() ?? "",
        json.TryGetProperty("option", out var option) ? option.GetString() : null);

    public void Write(Utf8JsonWriter json)
    {
        json.WriteStartObject();
        json.WriteNumber("status", (int)Status);
        json.WriteString("error", Message);
        if (Option is not null)
        {
            json.WriteString("option", Option);
        }

        json.WriteEndObject();
    }

    public Exception ToException() => Status switch
    {
        HttpStatusCode.BadRequest or HttpStatusCode.RequestEntityTooLarge => new InputException(Message) { Option = Option },
        HttpStatusCode.NotFound => new StoreException(StoreFault.NotFound, Message),
        HttpStatusCode.Conflict => new StoreException(StoreFault.Held, Message),
        HttpStatusCode.ServiceUnavailable or HttpStatusCode.RequestTimeout => new StoreException(StoreFault.Unavailable, Message),
        _ => new StoreException(StoreFault.Broken, Message),
    };
}
