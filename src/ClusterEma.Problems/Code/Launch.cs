using System.Buffers;
using System.ComponentModel;
using System.Diagnostics;

namespace ClusterEma.Problems.Code;

/// <summary>Starts a process so that each word arrives as one argument, and none is read as a command.</summary>
internal static class Launch
{
    private const string Perl = "/usr/bin/perl";
    private const string PerlSession = """use POSIX; setsid; exec { $ARGV[0] } @ARGV; print STDERR "$ARGV[0]: $!\n"; exit 127""";

    // cmd.exe acts on these even within quotes, or as soon as a batch file removes the quotes.
    private static readonly SearchValues<char> BatchSyntax = SearchValues.Create("\"%!^&|<>\r\n");

    /// <summary>
    /// Held while a process starts or an executable is written. A starting process shares this one's open files for a moment, and Linux
    /// refuses to run a file that any process has open for writing.
    /// </summary>
    public static Lock Gate { get; } = new();

    /// <summary>The words that give a program its own session, where the system has a way. macOS has no setsid, but Perl.</summary>
    public static string[]? SessionStarter(bool isPortable) =>
        !isPortable ? ["setsid", "--"] : !OperatingSystem.IsWindows() && File.Exists(Perl) ? [Perl, "-e", PerlSession, "--"] : null;

    public static Process Start(string[] words, string folder)
    {
        var start = OperatingSystem.IsWindows()
            ? ForWindows(words, folder, Environment.GetEnvironmentVariable("PATH"))
            : new ProcessStartInfo(words[0].Contains('/') ? Path.Combine(folder, words[0]) : words[0], words[1..]);
        (start.WorkingDirectory, start.CreateNoWindow) = (folder, true);
        start.RedirectStandardInput = start.RedirectStandardOutput = start.RedirectStandardError = true;
        start.Environment["PWD"] = folder;
        lock (Gate)
        {
            return Process.Start(start)!;
        }
    }

    /// <summary>The files that Windows takes a program's name for, in the order in which it tries them.</summary>
    public static string[] WindowsNames(string program)
    {
        string[] extensions = [".com", ".exe", ".bat", ".cmd"];
        return extensions.Contains(Path.GetExtension(program), StringComparer.OrdinalIgnoreCase)
            ? [program]
            : [.. extensions.Select(extension => program + extension)];
    }

    /// <summary>Finds the program as cmd.exe would: in the working folder and then in <paramref name="searchPath"/>.</summary>
    public static ProcessStartInfo ForWindows(string[] words, string folder, string? searchPath)
    {
        var names = WindowsNames(words[0]);
        var others = Path.GetFileName(words[0]) == words[0] ? (searchPath ?? "").Split(';', StringSplitOptions.RemoveEmptyEntries) : [];
        var program = others.Prepend(folder).SelectMany(place => names.Select(name => Path.Combine(place.Trim('"'), name)))
            .Where(File.Exists).Select(Path.GetFullPath).FirstOrDefault() ?? words[0];

        // Windows itself ignores dots and spaces at the end of a name.
        if (Path.GetExtension(program.TrimEnd('.', ' ')).ToUpperInvariant() is not (".BAT" or ".CMD"))
        {
            return new ProcessStartInfo(program, words[1..]);
        }

        var unsafeWord = program.Contains('%') ? program : Array.Find(words[1..], word => word.AsSpan().ContainsAny(BatchSyntax));
        return unsafeWord is not null
            ? throw new Win32Exception($"a batch file cannot be given '{unsafeWord}', since cmd.exe acts on \" % ! ^ & | < > and new lines")
            : new ProcessStartInfo(
                Path.Combine(Environment.SystemDirectory, "cmd.exe"),
                $"/d /v:off /s /c \"{string.Join(' ', words[1..].Select(ForBatch).Prepend($"\"{program}\""))}\"");
    }

    private static string ForBatch(string word) => word.Length > 0 && word.All(one => char.IsLetterOrDigit(one) || @"+-._:/\".Contains(one))
        ? word
        : $"\"{word}{word[word.TrimEnd('\\').Length..]}\"";
}
