using System.Diagnostics;
using System.Globalization;

namespace ClusterEma.Storage;

/// <summary>
/// Names a process as "boot and namespaces/pid/start time", which no later process shares. Empty where there is no /proc.
/// </summary>
internal static class ProcessIdentity
{
    private static readonly string? Machine = FindMachine();

    public static string Current { get; } = Of(Environment.ProcessId);

    public static string Of(int pid) => Machine is not null && Status(pid) is { } status ? $"{Machine}/{pid}/{status.Started}" : "";

    /// <summary>True only where it is certain. Nothing is known of a process on another machine or in another container.</summary>
    public static bool HasDied(string process)
    {
        if (process == Current
            || process.Split('/') is not [var machine, var number, var started]
            || machine != Machine
            || !int.TryParse(number, CultureInfo.InvariantCulture, out var pid))
        {
            return false;
        }

        return Status(pid) is { } status ? status.State is "Z" or "X" || status.Started != started : !Exists(pid);
    }

    private static string? FindMachine()
    {
        // A /proc that was mounted in another PID namespace numbers the processes differently.
        if (!OperatingSystem.IsLinux() || Link("/proc/self") != $"{Environment.ProcessId}")
        {
            return null;
        }

        // A time namespace shifts the start times that /proc shows.
        return Read("/proc/sys/kernel/random/boot_id") is { } boot && Link("/proc/self/ns/pid") is { } pids
            ? $"{boot.Trim()} {pids}{Link("/proc/self/ns/time")}"
            : null;
    }

    // Fields 3 and 22 of proc_pid_stat(5). Field 2 is the name in brackets, which may itself hold spaces and brackets.
    private static (string State, string Started)? Status(int pid) =>
        Read($"/proc/{pid}/stat") is { } line && line[(line.LastIndexOf(')') + 1)..].Trim().Split(' ') is { Length: >= 20 } fields
            ? (fields[0], fields[19])
            : null;

    // With hidepid, /proc leaves out other users' processes; this asks the kernel itself.
    private static bool Exists(int pid)
    {
        try
        {
            Process.GetProcessById(pid).Dispose();
            return true;
        }
        catch (ArgumentException)
        {
            return false;
        }
    }

    private static string? Read(string path) => IfReadable(path, File.ReadAllText);

    private static string? Link(string path) => IfReadable(path, link => new FileInfo(link).LinkTarget);

    private static string? IfReadable(string path, Func<string, string?> read)
    {
        try
        {
            return read(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }
}
