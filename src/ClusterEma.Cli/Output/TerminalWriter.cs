using System.Text;

namespace ClusterEma.Cli.Output;

/// <summary>Writes to a terminal, and drops the text once the terminal is closed.</summary>
internal sealed class TerminalWriter(TextWriter terminal) : TextWriter
{
    public override Encoding Encoding => terminal.Encoding;

    public override void Write(char value) => Write(value.ToString());

    public override void Write(char[] buffer, int index, int count) => Write(new string(buffer, index, count));

    public override void WriteLine(string? value) => Write(value + NewLine);

    public override void Write(string? value)
    {
        try
        {
            terminal.Write(value);
        }
        catch (IOException)
        {
            // Nobody is left to read it, and the work still has to be stored.
        }
    }
}
