namespace ClusterEma.Studies.Reports;

/// <summary>The scripts and the style sheet that reports and the dashboard share, embedded in this assembly.</summary>
internal static class PageAssets
{
    public const string Style = "page.css";

    /// <summary>In the order in which a page loads them.</summary>
    public static IReadOnlyList<string> Scripts { get; } = ["echarts.min.js", "charts.js", "convergence.js", "front.js"];

    public static Stream Open(string name) =>
        typeof(PageAssets).Assembly.GetManifestResourceStream(name)
            ?? throw new ArgumentException($"No asset is named {name}.", nameof(name));

    public static string Text(string name)
    {
        using var reader = new StreamReader(Open(name));
        return reader.ReadToEnd();
    }
}
