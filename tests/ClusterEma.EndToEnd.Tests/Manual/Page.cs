using Markdig;
using Markdig.Extensions.AutoIdentifiers;
using Markdig.Renderers.Html;
using Markdig.Syntax;
using Markdig.Syntax.Inlines;

namespace ClusterEma.EndToEnd.Tests.Manual;

/// <summary>A fenced block. Its <paramref name="Mark"/> follows the language on the opening line, where readers do not see it.</summary>
internal sealed record Listing(string Language, string Mark, string Text)
{
    public bool IsFile => Path.HasExtension(Mark);
}

/// <summary>A page of the manual, read as GitHub reads it.</summary>
internal sealed class Page(string name)
{
    private static readonly MarkdownPipeline Pipeline =
        new MarkdownPipelineBuilder().UsePipeTables().UseAutoIdentifiers(AutoIdentifierOptions.GitHub).Build();

    private readonly MarkdownDocument _document = Markdown.Parse(File.ReadAllText(Repository.PathOf(name)), Pipeline);

    public static string[] Names { get; } =
        ["README.md", .. Directory.GetFiles(Repository.PathOf("docs"), "*.md").Select(path => $"docs/{Path.GetFileName(path)}").Order()];

    public IEnumerable<Listing> Listings =>
        _document.Descendants<FencedCodeBlock>().Select(block => new Listing(block.Info ?? "", block.Arguments ?? "", $"{block.Lines}\n"));

    public IEnumerable<string> InlineCode => _document.Descendants<CodeInline>().Select(code => code.Content);

    public IEnumerable<string> Anchors => _document.Descendants<HeadingBlock>().Select(heading => heading.GetAttributes().Id!);

    /// <summary>Links and images within the checkout: a path from its root, and an anchor or "".</summary>
    public IEnumerable<(string Path, string Anchor)> Links =>
        from link in _document.Descendants<LinkInline>()
        where !link.Url!.Contains("://", StringComparison.Ordinal)
        let parts = link.Url!.Split('#')
        select (parts[0].Length == 0 ? name : FromRoot(parts[0]), parts.ElementAtOrDefault(1) ?? "");

    private string FromRoot(string relative) =>
        Path.GetRelativePath(Repository.Root, Path.Combine(Repository.PathOf(name), "..", relative)).Replace('\\', '/');
}
