using ClusterEma.Problems.Code;
using ClusterEma.Problems.Formulas;

namespace ClusterEma.Problems.Files;

/// <summary>How [command] was understood.</summary>
/// <param name="Run">The program and its literal arguments.</param>
/// <param name="Arguments">As written, with their placeholders.</param>
/// <param name="Example">The whole command in the middle of the bounds.</param>
/// <param name="Once">Whether each evaluation starts the program. Null where that is found out during the run.</param>
/// <param name="Folder">Where the program works. Null where it gets new folders of its own.</param>
/// <param name="Stdin">The file that is its standard input. Null where that is the point as JSON.</param>
/// <param name="TimeoutSeconds">For one evaluation.</param>
/// <param name="Files">What each of its folders begins with.</param>
/// <param name="Templates">What is written there.</param>
/// <param name="Outputs">What it gives.</param>
internal sealed record CommandOutline(
    string[] Run, string[] Arguments, string[] Example, bool? Once, string? Folder, string? Stdin, double TimeoutSeconds,
    FileOutline[] Files, TemplateOutline[] Templates, OutputOutline[] Outputs)
{
    public static CommandOutline Of(Command command, double[] middle) => new(
        command.Run,
        [.. command.Arguments.Select(argument => argument.Text)],
        command.Words(middle),
        command.Once,
        command.Files is null ? command.Folder : null,
        command.Input,
        command.Timeout.TotalSeconds,
        [.. (command.Files ?? []).Select(file => new FileOutline(file.Name, file.Kind.ToString().ToLowerInvariant(), file.Bytes.Length))
            .OrderBy(file => file.Name, StringComparer.Ordinal)],
        [.. command.Templates.Select(file => new TemplateOutline(
            file.Name, file.Source, [.. file.Template.Placeholders.Select(placeholder => placeholder.Text).Distinct()]))],
        [.. command.Outputs.Select((output, i) => OutputOutline.Of(output, command.Readings.ElementAtOrDefault(i)))]);
}

internal sealed record FileOutline(string Name, string Kind, int Bytes);

internal sealed record TemplateOutline(string File, string Template, string[] Placeholders);

/// <summary><paramref name="Vector"/> is null for a member of a reply that no formula uses.</summary>
internal sealed record OutputOutline(string Name, bool? Vector, string From)
{
    public static OutputOutline Of(CodeOutput output, Reading? reading) => new(output.Name, output.IsVector, reading switch
    {
        null => "the reply",
        { Column: { } column } => $"{column} of {reading.Source}",
        { After: { } label } => $"after the last '{label}' in {reading.Source}",
        _ => $"all of {reading.Source}",
    });
}
