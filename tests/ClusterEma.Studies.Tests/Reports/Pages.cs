using Microsoft.Playwright;

namespace ClusterEma.Studies.Tests.Reports;

/// <summary>The report tests share one browser.</summary>
[CollectionDefinition(nameof(Pages))]
public sealed class Pages : ICollectionFixture<Chromium>
{
    /// <summary>Text that would end the data, add an element, or fill one of the chart library's templates.</summary>
    internal const string Markup = "</script><!--<img src=x>{b}&amp;";

    /// <summary>Writes a page and opens it.</summary>
    internal static async Task<Tab> OpenAsync(
        Chromium browser, Scratch scratch, Action<TextWriter> write, int width = 1280, bool dark = false)
    {
        await using (var page = File.CreateText(scratch.PathOf("report.html")))
        {
            write(page);
        }

        return await browser.OpenAsync(new Uri(scratch.PathOf("report.html")).AbsoluteUri, width, dark);
    }

    /// <summary>Scrolls to the chart, and waits until it is drawn.</summary>
    internal static async Task<ILocator> ChartAsync(Tab tab, string title)
    {
        var figure = tab.Page.Locator("figure", new() { Has = tab.Page.GetByRole(AriaRole.Heading, new() { Name = title }) }).First;
        await DrawAsync(figure.Locator(".plot"));
        return figure;
    }

    /// <summary>Draws every chart, and asserts that nothing went wrong, was fetched, became markup or sticks out.</summary>
    internal static async Task AssertSoundAsync(Tab tab, int charts)
    {
        var plots = await tab.Page.Locator(".plot:not([hidden])").AllAsync();
        Assert.Empty(tab.Errors);
        Assert.Equal(charts, plots.Count);
        foreach (var plot in plots)
        {
            await DrawAsync(plot);
            Assert.DoesNotMatch("NaN|undefined|Infinity", await plot.EvaluateAsync<string>("plot => plot.outerHTML"));
            Assert.Matches(@"\w\)?\. \w", await plot.GetAttributeAsync("aria-label"));
        }

        Assert.DoesNotMatch(@"undefined|\bnull\b|NaN%|\[object", await tab.Page.InnerTextAsync("main"));
        Assert.Equal(0, await tab.Page.Locator("img").CountAsync());
        Assert.False(await tab.ScrollsSidewaysAsync());
        Assert.Empty(tab.Errors);
        Assert.Single(tab.Requests);
    }

    private static async Task DrawAsync(ILocator plot)
    {
        await plot.EvaluateAsync("plot => plot.scrollIntoView()");
        await plot.Locator("svg text").First.WaitForAsync(new() { State = WaitForSelectorState.Attached });
    }
}
