namespace ClusterEma.EndToEnd.Tests.Faults;

/// <summary>Tests that start whole clusters. They run alone, one after another.</summary>
[CollectionDefinition(Name, DisableParallelization = true)]
public sealed class FaultSuite
{
    public const string Name = "Faults";

    /// <summary>The category of the tests that take too long for every change.</summary>
    public const string OnRequest = "OnRequest";

    internal static bool IsRequested => Environment.GetEnvironmentVariable("EMA_TEST_FAULTS") == "1";

    internal static void RequireSignals() => Repository.Require(OperatingSystem.IsLinux(), "needs Linux's signals");

    internal static void RequireRequest()
    {
        Skip.IfNot(IsRequested, "takes minutes; EMA_TEST_FAULTS=1 runs it");
        RequireSignals();
    }
}
