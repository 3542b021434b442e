using System.Net;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace ClusterEma.Studies.Reports;

/// <summary>One HTML file with its data and the scripts that show it. Its policy allows those scripts and nothing else.</summary>
internal static class ReportPage
{
    // The default encoder escapes <, so no text can close the element that holds the data.
    private static readonly JsonSerializerOptions Json = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.CamelCase), new AnyNumber() },
    };

    public static int SizeOf(object data) => JsonSerializer.SerializeToUtf8Bytes(data, Json).Length;

    /// <summary>Writes data as a report has it, for another page that uses the same scripts.</summary>
    public static void WriteData(Utf8JsonWriter json, object? data) => JsonSerializer.Serialize(json, data, Json);

    public static void Write(TextWriter page, string title, string[] own, object data)
    {
        string[] scripts = [.. PageAssets.Scripts.Concat(["report.js", .. own]).Select(Inline)];
        var style = Inline(PageAssets.Style);
        var policy = $"default-src 'none'; script-src {string.Join(' ', scripts.Select(Digest))}; style-src {Digest(style)}; "
            + "img-src data:; base-uri 'none'; form-action 'none'";
        page.Write($"""
            <!doctype html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta http-equiv="Content-Security-Policy" content="{policy}">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <title>{WebUtility.HtmlEncode(title)} · ClusterEma</title>
            <link rel="icon" href="data:,">
            <style>{style}</style>
            </head>
            <body>
            <main><noscript>This report needs JavaScript. It loads nothing from the network.</noscript></main>
            <script type="application/json" id="data">{JsonSerializer.Serialize(data, Json)}</script>
            {string.Concat(scripts.Select(text => $"<script>{text}</script>"))}
            </body>
            </html>

            """);
    }

    // A browser hashes a script after it has turned CR LF into LF.
    private static string Inline(string asset) => PageAssets.Text(asset).Replace("\r\n", "\n", StringComparison.Ordinal);

    private static string Digest(string text) => $"'sha256-{Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(text)))}'";

    /// <summary>JavaScript reads 1e999 as infinity, so every number stays a number. NaN becomes null.</summary>
    private sealed class AnyNumber : JsonConverter<double>
    {
        public override double Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) => reader.GetDouble();

        public override void Write(Utf8JsonWriter writer, double value, JsonSerializerOptions options)
        {
            if (double.IsFinite(value))
            {
                writer.WriteNumberValue(value);
            }
            else
            {
                writer.WriteRawValue(double.IsNaN(value) ? "null" : value > 0 ? "1e999" : "-1e999", skipInputValidation: true);
            }
        }
    }
}
