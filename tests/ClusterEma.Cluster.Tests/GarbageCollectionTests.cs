using System.Diagnostics.Tracing;

namespace ClusterEma.Cluster.Tests;

public sealed class GarbageCollectionTests
{
    [Fact]
    public async Task A_run_with_large_points_forces_no_collection_on_its_process()
    {
        using var forced = new ForcedCollections();
        var problem = Problem.Minimize(x => x[0], Variable.Continuous("x", -5, 5).Repeat(200_000));

        var result = await Optimizer.RunAsync(problem, new RunOptions { Algorithm = "ema", Seed = 1, Islands = 1, Evaluations = 300 });

        // Events arrive late but in order, so this one comes after any of the run's.
        var collections = GC.CollectionCount(0);
        GC.Collect(0);
        Assert.Equal(300, result.Evaluations);
        Assert.InRange(await forced.FirstNumber.WaitAsync(TimeSpan.FromMinutes(1)), collections + 1, int.MaxValue);
    }

    private sealed class ForcedCollections : EventListener
    {
        private const EventKeywords Collections = (EventKeywords)1;
        private const uint Induced = 1;

        private readonly TaskCompletionSource<int> _first = new(TaskCreationOptions.RunContinuationsAsynchronously);

        /// <summary>The place of the first one among all of the process's collections.</summary>
        public Task<int> FirstNumber => _first.Task;

        protected override void OnEventSourceCreated(EventSource source)
        {
            if (source.Name == "Microsoft-Windows-DotNETRuntime")
            {
                EnableEvents(source, EventLevel.Informational, Collections);
            }
        }

        protected override void OnEventWritten(EventWrittenEventArgs written)
        {
            if (written is { EventName: "GCStart_V2", Payload: [uint number, _, Induced, ..] })
            {
                _first.TrySetResult((int)number);
            }
        }
    }
}
