using ClusterEma.Cli.Output;
using ClusterEma.Storage;

namespace ClusterEma.Cli.Exits;

/// <summary>The one place that turns an exception into a message and an exit code.</summary>
internal static class Failures
{
    public static async Task<ExitCode> GuardAsync(Func<Task<ExitCode>> command)
    {
        try
        {
            return await command();
        }
        catch (Exception error)
        {
            var (code, message) = Describe(error);
            StandardStreams.Error(Environment.GetEnvironmentVariable("EMA_DEBUG") == "1" ? $"{message}\n{error}" : message);
            return code;
        }
    }

    private static (ExitCode Code, string Message) Describe(Exception error) => error switch
    {
        AggregateException { InnerException: { } cause } => Describe(cause),
        InputException { Option: { } option } => (ExitCode.BadInput, $"--{option}: {error.Message}"),
        InputException or StoreException { Fault: StoreFault.NotFound } => (ExitCode.BadInput, error.Message),
        OperationCanceledException => (ExitCode.Interrupted, "Interrupted."),
        OutOfMemoryException => (ExitCode.Failure, "Out of memory. Use fewer islands, a smaller population or fewer variables."),
        StoreException or IOException or UnauthorizedAccessException => (ExitCode.Failure, error.Message),
        _ => (ExitCode.Failure, $"Unexpected {error.GetType().Name}: {error.Message} Set EMA_DEBUG=1 for the details."),
    };
}
