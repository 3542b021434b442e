using System.IO.Hashing;
using System.Text;
using ClusterEma.Json;

namespace ClusterEma.Storage.Tables;

/// <summary>A result without its front and its best point's variables and constraints, small enough to stand in the run's row.</summary>
internal sealed record Summary(string Json, long Checksum)
{
    public static Summary Of(RunResult result)
    {
        var best = result.Best is { } full
            ? new Solution { Value = full.Value, Values = full.Values, StandardError = full.StandardError, Violation = full.Violation }
            : null;
        var bytes = JsonOutput.ToBytes(result with { Best = best, Front = [] }, (json, summary) =>
        {
            json.WriteStartObject();
            ResultJson.WriteFields(json, summary);
            WorkerUseJson.WriteField(json, summary.Workers);
            json.WriteEndObject();
        });
        return new Summary(Encoding.UTF8.GetString(bytes), (long)XxHash64.HashToUInt64(bytes));
    }

    public RunResult Read(string id)
    {
        var bytes = Encoding.UTF8.GetBytes(Json);
        return (long)XxHash64.HashToUInt64(bytes) == Checksum
            ? JsonFields.Parse(bytes, json => ResultJson.ReadResult(json) with { Workers = WorkerUseJson.ReadField(new(json, "result")) })
            : throw new InvalidDataException($"the result of run '{id}' does not match its checksum");
    }

    public Summary WithStop(string id, StopReason? stop) => Of(Read(id) with { Stop = stop });
}
