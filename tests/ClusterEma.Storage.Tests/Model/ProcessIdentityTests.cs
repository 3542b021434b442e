using System.Diagnostics;
using System.Globalization;

namespace ClusterEma.Storage.Tests.Model;

public sealed class ProcessIdentityTests
{
    [SkippableFact]
    public void A_reused_pid_is_another_process_and_another_machine_is_unknown()
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "needs /proc");
        Assert.False(ProcessIdentity.HasDied(Owner.New().Process));
        Assert.True(ProcessIdentity.HasDied($"{ProcessIdentity.Current}0"));
        Assert.False(ProcessIdentity.HasDied($"other{ProcessIdentity.Current}0"));
        Assert.False(ProcessIdentity.HasDied(""));
    }

    [SkippableFact]
    public async Task A_zombie_has_died()
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "needs /proc");

        // The shell becomes a sleep, which never collects its child.
        using var parent = Process.Start(
            new ProcessStartInfo("sh", ["-c", "sleep 60 & echo $!; exec sleep 60"]) { RedirectStandardOutput = true })!;
        try
        {
            var id = await parent.StandardOutput.ReadLineAsync();
            using var child = Process.GetProcessById(int.Parse(id!, CultureInfo.InvariantCulture));
            var identity = ProcessIdentity.Of(child.Id);
            await Wait.UntilAsync(() => File.ReadAllText($"/proc/{parent.Id}/comm") == "sleep\n");
            Assert.False(ProcessIdentity.HasDied(identity));
            child.Kill();
            await Wait.UntilAsync(() => ProcessIdentity.HasDied(identity));
            Assert.True(Directory.Exists($"/proc/{child.Id}"));
        }
        finally
        {
            parent.Kill();
        }
    }
}
