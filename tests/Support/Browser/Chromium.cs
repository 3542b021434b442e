using Microsoft.Playwright;

namespace ClusterEma.Tests;

/// <summary>A class fixture: the headless Chromium on the PATH, started when a test first opens a page.</summary>
public sealed class Chromium : IAsyncLifetime
{
    private IPlaywright? _driver;
    private IBrowser? _browser;

    /// <summary>Opens a URL in a fresh profile. Skips the test where there is no Chromium.</summary>
    internal async Task<Tab> OpenAsync(string url, int width = 1280, bool dark = false)
    {
        var path = Processes.Find("chromium");
        Repository.Require(path is not null, "needs chromium on the PATH");
        _driver ??= await Playwright.CreateAsync();
        _browser ??= await _driver.Chromium.LaunchAsync(new() { ExecutablePath = path });
        var profile = await _browser.NewContextAsync(new()
        {
            ViewportSize = new() { Width = width, Height = 900 },
            IgnoreHTTPSErrors = true,
            ColorScheme = dark ? ColorScheme.Dark : ColorScheme.Light,
        });
        profile.SetDefaultTimeout(120_000);
        var tab = new Tab(await profile.NewPageAsync());
        await tab.Page.GotoAsync(url);
        return tab;
    }

    public Task InitializeAsync() => Task.CompletedTask;

    public async Task DisposeAsync()
    {
        await (_browser?.CloseAsync() ?? Task.CompletedTask);
        _driver?.Dispose();
    }
}
