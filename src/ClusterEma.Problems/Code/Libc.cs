using System.Runtime.InteropServices;

namespace ClusterEma.Problems.Code;

/// <summary>The calls on process groups, and those of Linux on pipes, that .NET does not offer.</summary>
internal static class Libc
{
    public const short Readable = 1;
    public const short Writable = 4;
    public const short Broken = 8;

    private const int SetFlags = 4;
    private const int NonBlocking = 0x800;
    private const int SetPipeSize = 1031;
    private const int CountUnread = 0x541B;
    private const int KillSignal = 9;

    public static void NeverBlock(int pipe) => _ = Control(pipe, SetFlags, NonBlocking);

    /// <summary>A pipe of one page is writable only when it is empty, so a poll can wait for its reader.</summary>
    public static void ShrinkToOnePage(int pipe) => _ = Control(pipe, SetPipeSize, 1);

    public static bool IsEmpty(int pipe) => Query(pipe, CountUnread, out var count) == 0 && count == 0;

    /// <summary>Kills the leader's group at once, and then those of its session that have groups of their own.</summary>
    public static void KillSession(int leader)
    {
        _ = Kill(-leader, KillSignal);
        foreach (var folder in OperatingSystem.IsLinux() ? Directory.EnumerateDirectories("/proc") : [])
        {
            if (int.TryParse(Path.GetFileName(folder.AsSpan()), out var process) && SessionOf(process) == leader)
            {
                _ = Kill(process, KillSignal);
            }
        }
    }

    public static void Poll(Span<Watch> watches, int milliseconds) => _ = Poll(ref watches[0], (nuint)watches.Length, milliseconds);

    /// <summary>0 at the end of the stream, and negative where nothing is there yet.</summary>
    public static int Read(int pipe, Span<byte> bytes) => (int)Read(pipe, ref bytes[0], bytes.Length);

    /// <summary>How many bytes the pipe took.</summary>
    public static int Write(int pipe, ReadOnlySpan<byte> bytes) => (int)Math.Max(0, Write(pipe, in bytes[0], bytes.Length));

    [DllImport("libc", EntryPoint = "fcntl")]
    private static extern int Control(int file, int command, int argument);

    [DllImport("libc", EntryPoint = "ioctl")]
    private static extern int Query(int file, nuint request, out int answer);

    [DllImport("libc", EntryPoint = "getsid")]
    private static extern int SessionOf(int process);

    [DllImport("libc", EntryPoint = "kill")]
    private static extern int Kill(int process, int signal);

    [DllImport("libc", EntryPoint = "poll")]
    private static extern int Poll(ref Watch watches, nuint count, int milliseconds);

    [DllImport("libc", EntryPoint = "read")]
    private static extern nint Read(int file, ref byte bytes, nint count);

    [DllImport("libc", EntryPoint = "write")]
    private static extern nint Write(int file, in byte bytes, nint count);

    /// <summary>A <c>struct pollfd</c>. A negative file is left out.</summary>
    [StructLayout(LayoutKind.Sequential)]
    public readonly record struct Watch(int File, short Wanted, short Happened = 0);
}
