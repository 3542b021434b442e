using ClusterEma.Storage;

namespace ClusterEma.Studies.Trials;

/// <summary>Where trials run.</summary>
internal interface ITrialHost : IAsyncDisposable
{
    /// <summary>How many trials at once keep it busy.</summary>
    Task<int> WidthAsync(CancellationToken cancellation);

    Task<Ending> RunAsync(Trial trial, CancellationToken cancellation);
}
