using System.Buffers;
using System.Text;

namespace ClusterEma.Problems.Code;

/// <summary>What a program did during one evaluation, in bounded memory.</summary>
/// <param name="mostBytes">The most standard output that is held.</param>
/// <param name="needsAllOutput">Whether more than that is a fault. Otherwise its earlier part is dropped.</param>
internal sealed class Transcript(int mostBytes, bool needsAllOutput)
{
    public const int MostReplyBytes = 1 << 20;
    private const int KeptErrorBytes = 2000;

    private readonly ArrayBufferWriter<byte> _output = new();
    private byte[] _errors = [];

    public static ReadOnlySpan<byte> Blank => " \t\r\n"u8;

    /// <summary>Whether this is the process's first point, before whose reply it may print a greeting.</summary>
    public bool IsFirst { get; private set; }

    /// <summary>Null while the program runs.</summary>
    public int? ExitCode { get; set; }

    public bool TimedOut { get; set; }

    public int MostBytes => mostBytes;

    public bool IsFlooded => needsAllOutput && _output.WrittenCount > mostBytes;

    public ReadOnlySpan<byte> Output => _output.WrittenSpan;

    /// <summary>Standard output, without a byte-order mark and the blank space around it.</summary>
    public ReadOnlySpan<byte> Reply => Unmarked.Trim(Blank);

    public ReadOnlySpan<byte> LastLine => Reply[(Reply.LastIndexOf((byte)'\n') + 1)..].TrimStart(Blank);

    public bool HasLine => Unmarked.TrimStart(Blank).Contains((byte)'\n');

    public bool HasSeveralLines => Reply.Contains((byte)'\n');

    /// <summary>Whether something was printed, and its last line is complete.</summary>
    public bool EndsWithLine => !Reply.IsEmpty && Unmarked[Unmarked.TrimEnd(Blank).Length..].Contains((byte)'\n');

    public string Errors => Encoding.UTF8.GetString(_errors).Trim();

    private ReadOnlySpan<byte> Unmarked => Output[(Output.StartsWith("\uFEFF"u8) ? 3 : 0)..];

    public void Begin(bool isFirst)
    {
        _output.ResetWrittenCount();
        (_errors, ExitCode, TimedOut, IsFirst) = ([], null, false, isFirst);
    }

    public void AddOutput(ReadOnlySpan<byte> bytes)
    {
        if (!needsAllOutput && _output.WrittenCount > 2 * mostBytes)
        {
            var end = Output[^mostBytes..].ToArray();
            _output.ResetWrittenCount();
            _output.Write(end);
        }

        _output.Write(IsFlooded ? [] : bytes);
    }

    public void AddErrors(ReadOnlySpan<byte> bytes)
    {
        bytes = bytes[Math.Max(0, bytes.Length - KeptErrorBytes)..];
        _errors = [.. _errors.AsSpan(Math.Max(0, _errors.Length + bytes.Length - KeptErrorBytes)), .. bytes];
    }
}
