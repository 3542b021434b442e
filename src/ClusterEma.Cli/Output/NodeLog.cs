using System.Text.Json.Nodes;

namespace ClusterEma.Cli.Output;

/// <summary>A node's log on standard error, one line an event, so that users' text cannot pass for an event of its own.</summary>
internal static class NodeLog
{
    private static string Now => $"{DateTime.UtcNow:yyyy-MM-dd'T'HH:mm:ss.fff'Z'}";

    public static void WriteText(string message) => StandardStreams.Log($"{Now} {Printable.Line(message)}");

    public static void WriteJson(string message) =>
        StandardStreams.Log(new JsonObject { ["time"] = Now, ["message"] = message }.ToJsonString());
}
