using System.ComponentModel;
using System.Diagnostics;
using System.Runtime.InteropServices;

namespace ClusterEma.Problems.Code;

/// <summary>One process of a user's program. Only <see cref="Kill"/> may be called during an exchange.</summary>
internal abstract class Child : IDisposable
{
    private readonly Stream _input;
    private readonly Warden? _warden;
    private readonly SafeHandle? _job;

    /// <summary>With a <paramref name="warden"/> the process has a session of its own.</summary>
    protected Child(string[] words, string folder, Warden? warden)
    {
        Process = Launch.Start([.. warden?.Starter ?? [], .. words], folder);
        _job = OperatingSystem.IsWindows() ? WindowsJob.Around(Process) : null;
        (_warden = warden)?.Guard(Process.Id);
        _input = Process.StandardInput.BaseStream;
    }

    /// <summary>Whether it had read the point and stayed silent until its input was closed.</summary>
    public bool WaitedForEnd { get; protected set; }

    /// <summary>Whether it has ended, or printed something, since its last reply. Linux finds both out within the exchange.</summary>
    public virtual bool HasStirred => false;

    protected Process Process { get; }

    /// <summary>Sends one point, and records what the program does. <paramref name="once"/> is <see cref="Command.Once"/>.</summary>
    public abstract void Exchange(ReadOnlyMemory<byte> request, Transcript transcript, TimeSpan timeout, bool? once);

    /// <summary>Closes its input, and gives it a moment to end by itself.</summary>
    public void Dismiss()
    {
        CloseInput();
        Process.WaitForExit(TimeSpan.FromMilliseconds(100));
    }

    // The tree has those that left the session or the job, and those two have the processes whose parent has gone.
    public void Kill()
    {
        try
        {
            if (!Process.HasExited)
            {
                Process.Kill(entireProcessTree: true);
            }
        }
        catch (Exception error) when (error is AggregateException or Win32Exception)
        {
            // A process that has changed its user is out of reach.
        }

        _job?.Dispose();
        if (_warden is not null)
        {
            Libc.KillSession(Process.Id);
        }
    }

    public void Dispose()
    {
        Kill();
        CloseInput();
        Process.StandardOutput.Dispose();
        Process.StandardError.Dispose();
        Process.Dispose();
        _warden?.Guard(null);
    }

    protected void CloseInput()
    {
        try
        {
            _input.Dispose();
        }
        catch (IOException)
        {
            // Windows reports here that the program has ended without reading.
        }
    }
}
