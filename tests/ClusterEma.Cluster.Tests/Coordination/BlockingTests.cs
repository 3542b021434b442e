using ClusterEma.Cluster.Coordination;

namespace ClusterEma.Cluster.Tests.Coordination;

public sealed class BlockingTests
{
    [Fact]
    public async Task No_call_waits_for_another_even_when_threads_are_used_again()
    {
        foreach (var calls in new[] { 2, 8, 4, 16 })
        {
            using var all = new Barrier(calls);
            var met = await Task.WhenAll(
                Enumerable.Range(0, calls).Select(_ => Blocking.Run(() => all.SignalAndWait(TimeSpan.FromMinutes(1)))));
            Assert.All(met, Assert.True);
        }
    }
}
