using System.Reflection;
using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace ClusterEma.Cluster.Tests;

/// <summary>Compiles the documentation's C# as a user's console project would, so against the public API alone, and runs it.</summary>
public sealed partial class SnippetTests
{
    // Other tests share the real console, so the snippets get one of their own.
    private const string Project = """
        global using System;
        global using System.Collections.Generic;
        global using System.IO;
        global using System.Linq;
        global using System.Threading;
        global using System.Threading.Tasks;

        public static class Console
        {
            public static readonly List<string> Lines = [];
            public static TextWriter Error => TextWriter.Null;
            public static void WriteLine(object? line) => Lines.Add($"{line}");
        }
        """;

    private static readonly MetadataReference[] References =
    [
        .. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!).Split(Path.PathSeparator)
            .Where(path => Path.GetFileName(path).Split('.') is ["System", ..] or ["ClusterEma", _, "dll"])
            .Select(path => MetadataReference.CreateFromFile(path)),
    ];

    [Theory]
    [InlineData("README.md")]
    [InlineData("docs/library.md")]
    public async Task Every_snippet_compiles_without_warnings_and_prints_what_its_comments_say(string page)
    {
        var text = await File.ReadAllTextAsync(Repository.PathOf(page));
        var snippets = Block().Matches(text).Select(block => block.Groups[1].Value).ToList();
        Assert.NotEmpty(snippets);
        foreach (var snippet in snippets)
        {
            var program = Compile(snippet.Replace("\"examples/", $"@\"{Repository.Root}/examples/", StringComparison.Ordinal));
            await Task.Run(() => program.EntryPoint!.Invoke(null, [Array.Empty<string>()]));
            var printed = (List<string>)program.GetType("Console")!.GetField("Lines")!.GetValue(null)!;
            Assert.NotEmpty(printed);
            Assert.Equal(Promise().Matches(snippet).Select(promise => promise.Groups[1].Value.TrimEnd()), printed);
        }
    }

    private static Assembly Compile(string snippet)
    {
        var compilation = CSharpCompilation.Create(
            "Snippet",
            [CSharpSyntaxTree.ParseText(snippet), CSharpSyntaxTree.ParseText(Project)],
            References,
            new CSharpCompilationOptions(OutputKind.ConsoleApplication, nullableContextOptions: NullableContextOptions.Enable));
        using var image = new MemoryStream();
        var faults = compilation.Emit(image).Diagnostics.Where(diagnostic => diagnostic.Severity >= DiagnosticSeverity.Warning).ToList();
        Assert.True(faults.Count == 0, $"{string.Join('\n', faults)}\n{snippet}");
        return Assembly.Load(image.ToArray());
    }

    [GeneratedRegex(@"```csharp\s(.*?)```", RegexOptions.Singleline)]
    private static partial Regex Block();

    [GeneratedRegex(@"Console\.WriteLine\(.*\); // (.*)")]
    private static partial Regex Promise();
}
