using Perfolizer.Horology;

namespace ClusterEma.Benchmarks;

/// <summary>The processor time of all threads of this process, which leaves out the turns that other programs take.</summary>
internal sealed class ProcessorClock : IClock
{
    public const string Option = "--cpu-time";

    public string Title => "Processor";

    public bool IsAvailable => true;

    public Frequency Frequency => new(TimeSpan.TicksPerSecond);

    public long GetTimestamp() => Environment.CpuUsage.TotalTime.Ticks;

    public override string ToString() => Title;
}
