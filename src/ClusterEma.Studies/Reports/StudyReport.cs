using ClusterEma.Studies.Analysis;

namespace ClusterEma.Studies.Reports;

/// <summary>A study as one HTML page, to be saved as UTF-8.</summary>
internal static class StudyReport
{
    public static void Write(StudySummary summary, TextWriter page) => ReportPage.Write(page, summary.Name, ["study-report.js"], summary);
}
