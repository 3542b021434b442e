using System.Text.RegularExpressions;
using Mono.Cecil;

namespace ClusterEma.EndToEnd.Tests.Structure;

/// <summary>What a project of the product really uses, read from its compiled code. Constants leave no trace there.</summary>
internal sealed partial class CompiledProject(string name) : IDisposable
{
    public ModuleDefinition Module { get; } = ModuleDefinition.ReadModule(
        Path.Combine(AppContext.BaseDirectory, AssemblyOf(name) + ".dll"), new ReaderParameters { ReadSymbols = true });

    public static string AssemblyOf(string project) => project == "Cli" ? "ema" : $"ClusterEma.{project}";

    /// <summary>Pairs of source files, relative to the project, where the first uses a type that the second declares.</summary>
    public IEnumerable<(string User, string Used)> Uses()
    {
        var homes = Homes();
        string? HomeOf(TypeReference type) => type.DeclaringType is { } outer
            ? HomeOf(outer)
            : homes.GetValueOrDefault($"{type.Namespace}.{type.Name.Split('`')[0]}");

        return Module.GetTypes()
            .Where(type => HomeOf(type) is not null)
            .SelectMany(type => Mentions(type, HomeOf(type)!))
            .SelectMany(mention => Parts(mention.Type).Select(HomeOf).OfType<string>().Select(used => (mention.File, used)))
            .Distinct();
    }

    public void Dispose() => Module.Dispose();

    [GeneratedRegex(@"^(?:[a-z]+ )+(?:(?:class|struct|interface|enum|record)|delegate \S+) ([A-Z]\w*)", RegexOptions.Multiline)]
    private static partial Regex Declaration();

    [GeneratedRegex(@"^namespace (.+);", RegexOptions.Multiline)]
    private static partial Regex Namespace();

    private static IEnumerable<TypeReference> Parts(object? mention) => mention switch
    {
        GenericInstanceType type => type.GenericArguments.Append(type.ElementType).SelectMany(Parts),
        TypeSpecification type => Parts(type.ElementType),
        GenericParameter => [],
        TypeReference type => [type],
        FieldReference field => [.. Parts(field.DeclaringType), .. Parts(field.FieldType)],
        GenericInstanceMethod method => [.. Parts(method.ElementMethod), .. method.GenericArguments.SelectMany(Parts)],
        MethodReference method =>
            method.Parameters.Select(each => each.ParameterType).Append(method.ReturnType).Append(method.DeclaringType).SelectMany(Parts),
        _ => [],
    };

    private IEnumerable<(string File, object? Type)> Mentions(TypeDefinition type, string home)
    {
        // What the compiler makes for a lambda repeats the types of the method around it, which may be in another part of the class.
        object?[] shape = type.Name.StartsWith('<') ? [] : [type.BaseType, .. type.Interfaces.Select(i => i.InterfaceType), .. type.Fields];
        return shape.Select(part => (home, part)).Concat(type.Methods.SelectMany(method =>
        {
            var source = method.DebugInformation.SequencePoints.FirstOrDefault()?.Document.Url;
            var file = source?.Split($"/src/ClusterEma.{name}/") is [_, var path] ? path : home;
            return (method.Body?.Instructions.Select(step => step.Operand) ?? []).Append(method).Select(part => (file, (object?)part));
        }));
    }

    /// <summary>The file of each top-level type. A partial class is at home in the file that bears its bare name.</summary>
    private Dictionary<string, string> Homes()
    {
        var (root, homes) = (Repository.PathOf($"src/ClusterEma.{name}"), new Dictionary<string, string>());
        foreach (var file in Directory.EnumerateFiles(root, "*.cs", SearchOption.AllDirectories).OrderBy(f => Path.GetFileName(f).Length))
        {
            var text = File.ReadAllText(file);
            foreach (Match type in Declaration().Matches(text))
            {
                homes.TryAdd($"{Namespace().Match(text).Groups[1]}.{type.Groups[1]}", Path.GetRelativePath(root, file).Replace('\\', '/'));
            }
        }

        return homes;
    }
}
