using ClusterEma.Input;

namespace ClusterEma;

/// <summary>A mistake in a problem, a file or an option. The message is complete and meant for the user.</summary>
public sealed class InputException : Exception
{
    /// <summary>Creates the exception from a message that names the cause and its place.</summary>
    internal InputException(string message, Exception? cause = null)
        : base(TextLimits.Shortened(message), cause)
    {
    }

    /// <summary>The run option at fault, without dashes, so that a caller can say where it was set.</summary>
    internal string? Option { get; init; }
}
