using System.Diagnostics;

namespace ClusterEma.Tests;

/// <summary>For conditions that announce themselves by no event.</summary>
internal static class Wait
{
    public static async Task UntilAsync(Func<bool> condition)
    {
        for (var clock = Stopwatch.StartNew(); !condition(); await Task.Delay(10))
        {
            Assert.True(clock.Elapsed < TimeSpan.FromMinutes(2), "The condition never held.");
        }
    }
}
