namespace ClusterEma.Studies.Reports;

/// <summary>The scripts and the style sheet that reports and the dashboard share, embedded in this assembly.</summary>
internal static class PageAssets
{
    public const string ChartLibrary = "echarts.min.js";
    public const string Charts = "charts.js";
    public const string Style = "page.css";

    public static Stream Open(string name) =>
        typeof(PageAssets).Assembly.GetManifestResourceStream(name)
            ?? throw new ArgumentException($"No asset is named {name}.", nameof(name));

    public static string Text(string name)
    {
        using var reader = new StreamReader(Open(name));
        return reader.ReadToEnd();
    }
}
