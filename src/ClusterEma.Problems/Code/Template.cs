using System.Text;
using System.Text.RegularExpressions;
using ClusterEma.Problems.Text;

namespace ClusterEma.Problems.Code;

/// <summary>
/// A text with placeholders. Other braces stay as they are, since many input files have their own, and a doubled pair becomes a single one.
/// </summary>
internal sealed partial class Template
{
    // One more than the placeholders: the text before each, and after the last.
    private readonly List<string> _literals = [];
    private readonly List<Placeholder> _placeholders = [];

    /// <param name="text">As the user wrote it.</param>
    /// <param name="variables">In the order of a point's values.</param>
    /// <param name="error">Makes the exception for a mistake at an offset of the text.</param>
    public Template(string text, IReadOnlyList<Variable> variables, Func<int, string, InputException> error)
    {
        var (known, offset) = (new Dictionary<string, (Variable, int)>(), 0);
        foreach (var variable in variables)
        {
            known.Add(variable.Name, (variable, offset));
            offset += variable.Count;
        }

        var (closers, dropped, literal) = (Closers(text), new HashSet<int>(), new StringBuilder());
        for (var at = 0; at < text.Length; at++)
        {
            var isPair = closers.TryGetValue(at, out var end);
            if (isPair && closers.GetValueOrDefault(at + 1, -1) == end - 1)
            {
                literal.Append(text[at++]);
                dropped.Add(end);
            }
            else if (isPair && text.AsSpan(at + 1).IndexOfAny('{', '}') == end - at - 1 && Parse(at, end) is { } placeholder)
            {
                _literals.Add(literal.ToString());
                _placeholders.Add(placeholder);
                (at, literal.Length) = (end, 0);
            }
            else if (!dropped.Contains(at))
            {
                literal.Append(text[at]);
            }
        }

        _literals.Add(literal.ToString());
        Text = text;

        Placeholder? Parse(int at, int end)
        {
            try
            {
                return Placeholder.Parse(text[at..(end + 1)], known);
            }
            catch (InputException mistake)
            {
                throw error(at, mistake.Message);
            }
        }
    }

    public string Text { get; }

    public IReadOnlyList<Placeholder> Placeholders => _placeholders;

    /// <summary>A vector's elements have a space between them, unless the format gives each a width.</summary>
    public string Fill(ReadOnlySpan<double> values)
    {
        var text = new StringBuilder(_literals[0]);
        foreach (var (i, placeholder) in _placeholders.Index())
        {
            text.AppendJoin(placeholder.Format.Width > 0 ? "" : " ", placeholder.Fill(values)).Append(_literals[i + 1]);
        }

        return text.ToString();
    }

    /// <summary>A placeholder that stands alone gives an argument for each element.</summary>
    public string[] FillArgument(ReadOnlySpan<double> values) => _literals is ["", ""] ? _placeholders[0].Fill(values) : [Fill(values)];

    /// <summary>The names within braces that may have been meant as a placeholder, such as { x }, {x,10:F4} or {2*x}.</summary>
    public IEnumerable<(string Name, string Braces)> NamesInBraces() => Braces().Matches(Text)
        .SelectMany(braces => Name().Matches(braces.Value.Split(':')[0]).Select(name => (name.Value, braces.Value)));

    // Quotes mark JSON.
    [GeneratedRegex("""\{{1,2}[^{}"\r\n]{1,40}\}{1,2}""")]
    private static partial Regex Braces();

    [GeneratedRegex(@"\b[\p{L}_]\w*")]
    private static partial Regex Name();

    // Where each opening brace is closed.
    private static Dictionary<int, int> Closers(string text)
    {
        var (closers, open) = (new Dictionary<int, int>(), new Stack<int>());
        for (var at = 0; at < text.Length; at++)
        {
            if (text[at] == '{')
            {
                open.Push(at);
            }
            else if (text[at] == '}' && open.TryPop(out var start))
            {
                closers.Add(start, at);
            }
        }

        return closers;
    }
}

/// <summary>A file that is written for each evaluation. Outside its placeholders it has its template's bytes.</summary>
internal sealed record TemplateFile(string Name, string Source, FileKind Kind, Template Template, Encoding Encoding)
{
    public static TemplateFile Of(string name, ProgramFile source, IReadOnlyList<Variable> variables)
    {
        // Latin-1 gives every byte back, whatever code page the file is in.
        var encoding = TextFile.FormatOf(source.Bytes).Encoding;
        var text = Decoded(encoding, source.Bytes) ?? (encoding = Encoding.Latin1).GetString(source.Bytes);
        var template = new Template(text, variables, new SourceText(source.Name, text).Error);
        var labels = template.Placeholders.Select(placeholder => placeholder.Variable).Distinct().SelectMany(one => one.Labels ?? []);
        return encoding == Encoding.Latin1 && labels.FirstOrDefault(label => !Ascii.IsValid(label)) is { } label
            ? throw new InputException($"{source.Name} is not UTF-8, so it is unclear how to write the label '{label}'. Save it as UTF-8.")
            : new(name, source.Name, source.Kind, template, encoding);
    }

    public ProgramFile Fill(ReadOnlySpan<double> values) => new(Name, Kind, Encoding.GetBytes(Template.Fill(values)));

    private static string? Decoded(Encoding encoding, byte[] bytes)
    {
        try
        {
            return encoding.GetString(bytes);
        }
        catch (DecoderFallbackException)
        {
            return null;
        }
    }
}
