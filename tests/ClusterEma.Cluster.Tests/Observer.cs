namespace ClusterEma.Cluster.Tests;

/// <summary>Sees reports in order, on the thread that makes them, which <see cref="Progress{T}"/> does not.</summary>
internal sealed class Observer<T>(Action<T> observe) : IProgress<T>
{
    public void Report(T value) => observe(value);
}
