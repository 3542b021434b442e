using System.Text;

namespace ClusterEma.Problems.Text;

/// <summary>Reads users' text files: UTF-8, UTF-16 or UTF-32, with or without a byte-order mark.</summary>
internal static class TextFile
{
    /// <summary>The text in the Windows code page of Western Europe and the Americas, or null if it is rather damaged UTF-8.</summary>
    public static string? Western(byte[] bytes)
    {
        var lenient = Encoding.UTF8.GetString(bytes);
        return lenient.Count(unit => unit > 127) > 2 * lenient.AsSpan().Count('\uFFFD')
            ? null
            : CodePagesEncodingProvider.Instance.GetEncoding(1252)!.GetString(bytes);
    }

    /// <summary><paramref name="legacy"/> decodes a file that has no mark and is not UTF-8, or refuses it with null.</summary>
    public static string Read(string path, long mostBytes, Func<byte[], string?>? legacy = null) =>
        Decode(ReadBytes(path, mostBytes), path, legacy);

    public static byte[] ReadBytes(string path, long mostBytes)
    {
        try
        {
            return Directory.Exists(path) ? throw new InputException($"{path}: this is a folder, not a file.") : Bytes(path, mostBytes);
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new InputException($"{path}: there is no such file.", error);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"{path}: the file cannot be read. {error.Message}", error);
        }
    }

    /// <summary>An encoding that throws at bytes which it cannot read, and the length of the byte-order mark.</summary>
    public static (Encoding Encoding, int Mark) FormatOf(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [0xFF, 0xFE, 0, 0, ..] => (new UTF32Encoding(false, false, true), 4),
        [0, 0, 0xFE, 0xFF, ..] => (new UTF32Encoding(true, false, true), 4),
        [0xFF, 0xFE, ..] => (new UnicodeEncoding(false, false, true), 2),
        [0xFE, 0xFF, ..] => (new UnicodeEncoding(true, false, true), 2),
        [0xEF, 0xBB, 0xBF, ..] => (new UTF8Encoding(false, true), 3),

        // Without a mark, UTF-16 shows by the zero byte of a first character that is ASCII.
        [> 0, 0, ..] => (new UnicodeEncoding(false, false, true), 0),
        [0, > 0, ..] => (new UnicodeEncoding(true, false, true), 0),
        _ => (new UTF8Encoding(false, true), 0),
    };

    // A pipe has no length, so the limit is applied while reading. Sharing lets a spreadsheet keep the file open.
    private static byte[] Bytes(string path, long mostBytes)
    {
        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        using var bytes = new MemoryStream();
        var buffer = new byte[1 << 16];
        while ((file.CanSeek ? Math.Max(file.Length, bytes.Length) : bytes.Length) <= mostBytes)
        {
            var count = file.Read(buffer);
            if (count == 0)
            {
                return bytes.ToArray();
            }

            bytes.Write(buffer, 0, count);
        }

        throw new InputException($"{path}: the file is too large; the limit is {mostBytes:N0} bytes.");
    }

    private static string Decode(byte[] bytes, string path, Func<byte[], string?>? legacy)
    {
        var format = FormatOf(bytes);
        try
        {
            var text = format.Encoding.GetString(bytes.AsSpan(format.Mark));
            return text.IndexOf('\0', StringComparison.Ordinal) is >= 0 and var zero
                ? throw new SourceText(path, text).Error(zero, "There is a zero byte here, so this is not a text file.")
                : text;
        }
        catch (DecoderFallbackException)
        {
            if (bytes is [0x50, 0x4B, 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..])
            {
                throw new InputException($"{path}: this is a workbook or an archive, not a text file. Save a sheet as CSV.");
            }

            if (format is (UTF8Encoding, 0) && !bytes.Contains((byte)0) && legacy?.Invoke(bytes) is { } text)
            {
                return text;
            }

            var readable = Encoding.GetEncoding(format.Encoding.CodePage).GetString(bytes.AsSpan(format.Mark));
            var place = Math.Max(0, readable.IndexOf('\uFFFD', StringComparison.Ordinal));
            var name = format.Encoding.WebName.ToUpperInvariant();
            throw new SourceText(path, readable).Error(place, $"This is not {name} text. Save the file as UTF-8.");
        }
    }
}
