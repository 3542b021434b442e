using System.ComponentModel;
using System.Diagnostics;

namespace ClusterEma.Problems.Code;

/// <summary>One process of a user's program. Only <see cref="Kill"/> may be called during an exchange.</summary>
internal abstract class Child : IDisposable
{
    private readonly Stream _input;

    protected Child(string[] arguments, string folder)
    {
        Process = Process.Start(new ProcessStartInfo(arguments[0], arguments[1..])
        {
            WorkingDirectory = folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            CreateNoWindow = true,
        })!;
        _input = Process.StandardInput.BaseStream;
    }

    /// <summary>Whether it had read the point and stayed silent until its input was closed.</summary>
    public bool WaitedForEnd { get; protected set; }

    protected Process Process { get; }

    /// <summary>Sends one point, and records what the program does. <paramref name="once"/> is <see cref="Command.Once"/>.</summary>
    public abstract void Exchange(ReadOnlyMemory<byte> request, Transcript transcript, TimeSpan timeout, bool? once);

    /// <summary>Closes its input, and gives it a moment to end by itself.</summary>
    public void Dismiss()
    {
        CloseInput();
        Process.WaitForExit(TimeSpan.FromMilliseconds(100));
    }

    public virtual void Kill()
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
    }

    public virtual void Dispose()
    {
        Kill();
        CloseInput();
        Process.StandardOutput.Dispose();
        Process.StandardError.Dispose();
        Process.Dispose();
    }

    protected void CloseInput() => _input.Dispose();
}
