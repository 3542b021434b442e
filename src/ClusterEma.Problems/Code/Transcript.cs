using System.Buffers;
using System.Text;

namespace ClusterEma.Problems.Code;

/// <summary>What a program did during one evaluation, in bounded memory.</summary>
internal sealed class Transcript
{
    public const int MostReplyBytes = 1 << 20;
    private const int KeptErrorBytes = 2000;

    private readonly ArrayBufferWriter<byte> _output = new();
    private byte[] _errors = [];

    /// <summary>Null while the program runs.</summary>
    public int? ExitCode { get; set; }

    public bool TimedOut { get; set; }

    public bool IsFlooded => _output.WrittenCount > MostReplyBytes;

    /// <summary>Standard output, without a byte-order mark and the blank space around it.</summary>
    public ReadOnlySpan<byte> Reply => Unmarked.Trim(Blank);

    public bool HasLine => Unmarked.TrimStart(Blank).Contains((byte)'\n');

    public bool HasSeveralLines => Reply.Contains((byte)'\n');

    public string Errors => Encoding.UTF8.GetString(_errors).Trim();

    private static ReadOnlySpan<byte> Blank => " \t\r\n"u8;

    private ReadOnlySpan<byte> Unmarked => _output.WrittenSpan[(_output.WrittenSpan.StartsWith("\uFEFF"u8) ? 3 : 0)..];

    public void Clear()
    {
        _output.ResetWrittenCount();
        (_errors, ExitCode, TimedOut) = ([], null, false);
    }

    public void AddOutput(ReadOnlySpan<byte> bytes) => _output.Write(IsFlooded ? [] : bytes);

    public void AddErrors(ReadOnlySpan<byte> bytes)
    {
        bytes = bytes[Math.Max(0, bytes.Length - KeptErrorBytes)..];
        _errors = [.. _errors.AsSpan(Math.Max(0, _errors.Length + bytes.Length - KeptErrorBytes)), .. bytes];
    }
}
