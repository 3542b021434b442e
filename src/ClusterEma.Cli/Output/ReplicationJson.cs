using System.Text.Json;
using ClusterEma.Json;
using ClusterEma.Storage;
using ClusterEma.Studies.Replication;

namespace ClusterEma.Cli.Output;

/// <summary>A replication for scripts. A figure that does not exist, or is infinite, is null.</summary>
internal static class ReplicationJson
{
    public static void Write(Utf8JsonWriter json, Paper paper, IEnumerable<Findings> replication)
    {
        json.WriteStartObject();
        json.WriteString("paper", paper.Name);
        json.WriteString("source", paper.Source);
        json.WriteObjects("experiments", replication, findings =>
        {
            json.WriteString("name", findings.Experiment.Name);
            json.WriteString("protocol", findings.Experiment.Protocol);
            json.WriteNumber("runs", findings.Runs);
            json.WriteString("not_run", findings.Experiment.SkipReason);
            json.WriteObjects("tables", findings.Experiment.Tables.Where(findings.Figures.ContainsKey), table =>
            {
                json.WriteString("title", table.Title);
                json.WriteObjects("figures", findings[table], figure => Write(json, figure));
            });
            json.WriteObjects("claims", findings.Verdicts, claim =>
            {
                json.WriteString("statement", claim.Statement);
                json.WriteBoolean("holds", claim.Verdict.Holds);
                json.WriteString("evidence", claim.Verdict.Evidence);
            });
        });
        json.WriteEndObject();
    }

    private static void Write(Utf8JsonWriter json, Figure figure)
    {
        json.WriteString("row", figure.Cell.Row);
        json.WriteString("column", figure.Cell.Column);
        ResultJson.WriteNumber(json, "published", figure.Cell.Published);
        ResultJson.WriteNumber(json, "ours", figure.Ours);
        ResultJson.WriteNumber(json, "shifted", figure.Shifted);
    }
}
