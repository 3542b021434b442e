using System.Text.Encodings.Web;
using System.Text.Json;

namespace ClusterEma.Cli.Output;

/// <summary>Results go to standard output, all else to standard error. The runtime's console streams ignore a closed pipe.</summary>
internal static class StandardStreams
{
    private static readonly HashSet<string> Warned = [];

    /// <summary>Whether a person is watching, on a terminal that can redraw.</summary>
    public static bool AreTerminal =>
        !Console.IsOutputRedirected && !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb";

    /// <summary>From now on, output to a terminal that has been closed is dropped. A file that cannot be written stays an error.</summary>
    public static void OutliveTerminal()
    {
        if (!Console.IsOutputRedirected)
        {
            Console.SetOut(new TerminalWriter(Console.Out));
        }

        if (!Console.IsErrorRedirected)
        {
            Console.SetError(new TerminalWriter(Console.Error));
        }
    }

    public static void Print(bool asJson, Action<Utf8JsonWriter> json, Action<TextWriter> text)
    {
        if (asJson)
        {
            try
            {
                PrintJson(json);
            }
            catch (IOException) when (!Console.IsOutputRedirected)
            {
                // The terminal has been closed.
            }

            return;
        }

        using var writer = new StringWriter();
        text(writer);
        Console.Out.Write(writer.ToString());
    }

    public static void Error(string message) => Log($"ema: {string.Join(Environment.NewLine, message.Split('\n').Select(Printable.Line))}");

    /// <summary>Prints each warning once, although a run's come both at its start and at its end.</summary>
    public static void Warn(IEnumerable<string> warnings)
    {
        foreach (var warning in warnings.Where(Warned.Add))
        {
            Error($"warning: {warning}");
        }
    }

    public static void Log(string line)
    {
        try
        {
            Console.Error.WriteLine(line);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // With nowhere to write, the exit code has to tell.
        }
    }

    private static void PrintJson(Action<Utf8JsonWriter> write)
    {
        // This JSON is no part of a page, so a constraint keeps its < and >. Control characters are still escaped.
        var options = new JsonWriterOptions { Indented = true, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };
        using var output = Console.OpenStandardOutput();
        using (var json = new Utf8JsonWriter(output, options))
        {
            write(json);
        }

        output.Write("\n"u8);
    }
}
