using Microsoft.Playwright;

namespace ClusterEma.EndToEnd.Tests.Dashboard;

/// <summary>What a user sees in the dashboard.</summary>
internal static class Looks
{
    public static ILocator Button(this Tab tab, string name) => tab.Page.GetByRole(AriaRole.Button, new() { Name = name, Exact = true });

    /// <summary>Waits until an element of that selector shows the text.</summary>
    public static Task SeesAsync(this Tab tab, string selector, string text) =>
        tab.Page.Locator(selector, new() { HasText = text }).First.WaitForAsync();

    public static ILocator Rows(this Tab tab, string table) => tab.Page.Locator($"[role=group][aria-label='{table}'] tbody tr");

    /// <summary>Checks that it fits a phone and a desktop. DASHBOARD_SCREENSHOTS names a folder for pictures of both.</summary>
    public static async Task FitsAsync(this Tab tab, string name)
    {
        foreach (var (width, scheme) in new[] { (375, ColorScheme.Dark), (1280, ColorScheme.Light) })
        {
            await tab.Page.SetViewportSizeAsync(width, 900);
            await tab.Page.EmulateMediaAsync(new() { ColorScheme = scheme });
            Assert.False(await tab.ScrollsSidewaysAsync(), $"{name} is wider than {width} pixels.");
            if (Environment.GetEnvironmentVariable("DASHBOARD_SCREENSHOTS") is { Length: > 0 } folder)
            {
                await tab.Page.ScreenshotAsync(new() { Path = Path.Combine(folder, $"{name}-{width}.png"), FullPage = true });
            }
        }
    }
}
