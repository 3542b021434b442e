using System.Diagnostics;

namespace ClusterEma.Problems.Code;

/// <summary>
/// A shell that kills a session and removes its working folder as soon as this process is gone, however it went: the end of its input
/// tells it.
/// </summary>
internal sealed class Warden(string[] starter) : IDisposable
{
    // After a process's name, /proc/PID/stat has its state, parent, group and session.
    private const string Script = """
        trap '' INT TERM HUP PIPE
        session= folder= temporary=$1
        while read -r line; do
            case $line in
                ema-evaluation-*) folder=$line ;;
                none) folder= ;;
                *) session=$line ;;
            esac
        done
        [ -n "$session" ] && kill -9 "-$session"
        [ -n "$session" ] && for process in /proc/[0-9]*; do
            read -r stat < "$process/stat" || continue
            set -- ${stat##*) }
            [ "$4" = "$session" ] && kill -9 "${process#/proc/}"
        done
        [ -z "$folder" ] || rm -rf -- "$temporary/$folder"
        """;

    private readonly Process _shell =
        Launch.Start([.. starter, "sh", "-c", Script, "ema-warden", Path.GetFullPath(Path.GetTempPath())], "/");

    /// <summary>The words that start a program in a session of its own.</summary>
    public string[] Starter => starter;

    /// <summary>Null once the session has ended, since its number may be used again.</summary>
    public void Guard(int? session) => Send($"{session}");

    /// <summary>A folder of <see cref="WorkFolder.Create"/>, or null once that is somebody else's.</summary>
    public void GuardFolder(string? folder) => Send(Path.GetFileName(folder) ?? "none");

    public void Dispose()
    {
        _shell.StandardInput.BaseStream.Dispose();
        _shell.StandardOutput.Dispose();
        _shell.StandardError.Dispose();
        _shell.Dispose();
    }

    private void Send(string line)
    {
        try
        {
            _shell.StandardInput.BaseStream.Write(System.Text.Encoding.ASCII.GetBytes($"{line}\n"));
        }
        catch (IOException)
        {
            // Somebody has killed the shell. The program is still ended on every orderly path.
        }
    }
}
