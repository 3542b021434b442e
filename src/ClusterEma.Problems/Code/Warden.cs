using System.Diagnostics;

namespace ClusterEma.Problems.Code;

/// <summary>A shell that kills a session as soon as this process is gone, however it went: the end of its input tells it.</summary>
internal sealed class Warden(string[] starter) : IDisposable
{
    // After a process's name, /proc/PID/stat has its state, parent, group and session.
    private const string Script = """
        trap '' INT TERM HUP
        session=
        while read -r line; do session=$line; done
        [ -n "$session" ] || exit 0
        kill -9 "-$session"
        for process in /proc/[0-9]*; do
            read -r stat < "$process/stat" || continue
            set -- ${stat##*) }
            [ "$4" = "$session" ] && kill -9 "${process#/proc/}"
        done
        """;

    private readonly Process _shell = Launch.Start([.. starter, "sh", "-c", Script, "ema-warden"], "/");

    /// <summary>The words that start a program in a session of its own.</summary>
    public string[] Starter => starter;

    /// <summary>Null once the session has ended, since its number may be used again.</summary>
    public void Guard(int? session)
    {
        try
        {
            _shell.StandardInput.BaseStream.Write(System.Text.Encoding.ASCII.GetBytes($"{session}\n"));
        }
        catch (IOException)
        {
            // Somebody has killed the shell. The program is still ended on every orderly path.
        }
    }

    public void Dispose()
    {
        _shell.StandardInput.BaseStream.Dispose();
        _shell.StandardOutput.Dispose();
        _shell.StandardError.Dispose();
        _shell.Dispose();
    }
}
