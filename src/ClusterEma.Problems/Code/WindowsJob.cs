using System.Diagnostics;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace ClusterEma.Problems.Code;

/// <summary>A job object of Windows. Closing it ends a process and all that it has started, also when this process is killed.</summary>
internal static class WindowsJob
{
    private const int ExtendedLimitInformation = 9;
    private const int KillOnJobClose = 0x2000;

    // JOBOBJECT_EXTENDED_LIMIT_INFORMATION begins with two times of 8 bytes, which its flags follow.
    private const int FlagsOffset = 16;

    /// <summary>Where Windows refuses the job, closing it does nothing, and the process's tree is still killed.</summary>
    public static SafeHandle Around(Process process)
    {
        var job = CreateJobObjectW(0, 0);
        var limits = new byte[Environment.Is64BitProcess ? 144 : 112];
        BitConverter.TryWriteBytes(limits.AsSpan(FlagsOffset), KillOnJobClose);
        _ = SetInformationJobObject(job, ExtendedLimitInformation, limits, limits.Length);
        _ = AssignProcessToJobObject(job, process.SafeHandle);
        return job;
    }

    [DllImport("kernel32")]
    private static extern SafeWaitHandle CreateJobObjectW(nint attributes, nint name);

    [DllImport("kernel32")]
    private static extern int SetInformationJobObject(SafeWaitHandle job, int kind, byte[] information, int length);

    [DllImport("kernel32")]
    private static extern int AssignProcessToJobObject(SafeWaitHandle job, SafeProcessHandle process);
}
