using System.Diagnostics;
using ClusterEma.Storage;

namespace ClusterEma.Web.Client;

/// <summary>Chooses the node to ask, and goes round the nodes while the cluster is unavailable.</summary>
internal sealed class Failover(ClientSettings settings) : IDisposable
{
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(250);

    private readonly NodeLink[] _links =
        Array.ConvertAll(NodeUrls.Parse(settings.Urls, settings.Credentials is not null), url => new NodeLink(url, settings));

    private int? _current;

    /// <summary>Calls until a node gives an answer other than Unavailable, or the patience ends.</summary>
    public async Task<T> CallAsync<T>(Func<NodeLink, Task<T>> call, CancellationToken cancellation)
    {
        _current ??= await FirstContactAsync(cancellation);
        Stopwatch? outage = null;
        while (true)
        {
            try
            {
                var answer = await call(_links[_current.Value]);
                if (outage is not null)
                {
                    settings.Notify("The cluster answers again.");
                }

                return answer;
            }
            catch (StoreException error) when (error.Fault == StoreFault.Unavailable)
            {
                if (outage is null)
                {
                    outage = Stopwatch.StartNew();
                    settings.Notify($"{error.Message} Trying again for up to {settings.Patience.TotalSeconds:0} s.");
                }
                else if (outage.Elapsed > settings.Patience)
                {
                    throw new StoreException(error.Fault, $"{error.Message} Gave up after {outage.Elapsed.TotalSeconds:0} s.", error);
                }

                _current = (_current + 1) % _links.Length;
                await Task.Delay(Pause, cancellation);
            }
        }
    }

    public void Dispose() => Array.ForEach(_links, link => link.Dispose());

    // Nobody waits for a cluster that was never there: that is far more often a wrong URL than an outage.
    private async Task<int> FirstContactAsync(CancellationToken cancellation)
    {
        using var race = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var greetings = Array.ConvertAll(_links, link => link.GreetAsync(race.Token));
        await foreach (var greeting in Task.WhenEach(greetings))
        {
            if (greeting.IsCompletedSuccessfully)
            {
                await race.CancelAsync();
                return Array.IndexOf(greetings, greeting);
            }
        }

        cancellation.ThrowIfCancellationRequested();
        Exception[] errors = [.. greetings.Select(greeting => greeting.Exception!.InnerException!)];
        var isLasting = errors.Any(error => error is not StoreException { Fault: StoreFault.Unavailable });
        var hint = isLasting ? "" : " Check that a node runs with this --http port; one with credentials takes https://.";
        var message = string.Join(' ', errors.Select(error => error.Message)) + hint;
        throw new StoreException(isLasting ? StoreFault.Broken : StoreFault.Unavailable, message, errors[0]);
    }
}
