using System.Collections.Concurrent;
using Microsoft.Playwright;

namespace ClusterEma.Tests;

/// <summary>An open page, with all that went wrong in it and all that it asked for.</summary>
internal sealed class Tab : IAsyncDisposable
{
    public Tab(IPage page)
    {
        Page = page;
        page.PageError += (_, error) => Errors.Enqueue(error);
        page.Request += (_, request) => Requests.Enqueue(request.Url);
        page.Console += (_, message) =>
        {
            if (message.Type is "error" or "warning")
            {
                Errors.Enqueue(message.Text);
            }
        };
    }

    public IPage Page { get; }

    /// <summary>Uncaught exceptions, and the console's errors and warnings, which include what the security policy blocked.</summary>
    public ConcurrentQueue<string> Errors { get; } = new();

    /// <summary>The URLs that were requested, the page's own first.</summary>
    public ConcurrentQueue<string> Requests { get; } = new();

    public Task<bool> ScrollsSidewaysAsync() =>
        Page.EvaluateAsync<bool>("document.documentElement.scrollWidth > document.documentElement.clientWidth");

    public async ValueTask DisposeAsync() => await Page.Context.CloseAsync();
}
