using System.Text.Json;

namespace ClusterEma.Storage;

/// <summary>The member <c>workers</c>. It differs between equal runs, so it stands beside a result and not in it.</summary>
internal static class WorkerUseJson
{
    private const string Name = "workers";

    /// <summary>Writes into an open object, or leaves the member out.</summary>
    public static void WriteField(Utf8JsonWriter json, WorkerUse? use)
    {
        if (use is null)
        {
            return;
        }

        json.WriteStartObject(Name);
        json.WriteNumber("threads", use.Threads);
        json.WriteNumber("busy_threads", use.BusyThreads);
        json.WriteNumber("busy", use.Busy);
        json.WriteNumber("busy_seconds", use.BusySeconds);
        json.WriteNumber("thread_seconds", use.ThreadSeconds);
        json.WriteString("advice", use.Advice);
        json.WriteEndObject();
    }

    public static WorkerUse? ReadField(JsonFields parent) => parent.ObjectOrNull(Name, json =>
    {
        var use = new JsonFields(json, Name);
        var (busy, all) = (use.NumberOrNull("busy_seconds") ?? 0, use.NumberOrNull("thread_seconds") ?? 0);
        return new WorkerUse(use.Int("threads"), use.Int("busy_threads"), busy, all) { Advice = use.TextOrNull("advice") };
    });
}
