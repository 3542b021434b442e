namespace ClusterEma.Model;

/// <summary>
/// The user's code worked, and answered that this point has no value: null, NaN or an infinity. A crash, a timeout and an unreadable
/// reply are not of this kind.
/// </summary>
internal sealed class NoValueException(string message, string details) : ProgramException(message, details);
