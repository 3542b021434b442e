namespace ClusterEma.Model;

/// <summary>An evaluation that a user's program failed: one line for a result, and the lines that help to mend the program.</summary>
internal class ProgramException(string message, string details) : Exception(message)
{
    public string Details => details;

    /// <summary>Whether a signal from outside ended the program, as when its machine shuts down.</summary>
    public bool WasKilled { get; init; }
}
