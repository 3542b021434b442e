using System.Reflection;
using System.Runtime.Loader;
using ClusterEma.Input;
using ClusterEma.Problems.Formulas;

namespace ClusterEma.Problems.Code;

/// <summary>The type that [assembly] names. Nothing is loaded before the first instance is needed.</summary>
internal sealed class AssemblyType(string path, string name, Func<byte[]> image)
{
    public const int MostBytes = 16 << 20;

    // The context is held here because the runtime starts to unload one that nothing refers to.
    private readonly Lazy<(Type Type, AssemblyLoadContext Context)> _loaded = new(() => Load(path, name, image()));

    public IOutputSource Create(int outputs)
    {
        try
        {
            return new Instance((IObjective)Activator.CreateInstance(_loaded.Value.Type)!, outputs);
        }
        catch (TargetInvocationException error)
        {
            throw new InputException($"The constructor of {name} failed: {error.GetBaseException().Message}", error);
        }
        catch (Exception error) when (error is BadImageFormatException or IOException or TypeLoadException or FormatException)
        {
            throw new InputException($"{path} cannot be loaded as a .NET assembly: {error.Message}", error);
        }
    }

    private static (Type, AssemblyLoadContext) Load(string path, string name, byte[] image)
    {
        // The runtime asks only for what this process lacks, so both sides mean the same IObjective.
        var context = new AssemblyLoadContext(name, isCollectible: true);
        context.Resolving += (asker, wanted) =>
            Path.Combine(Path.GetDirectoryName(path)!, $"{wanted.Name}.dll") is var beside && File.Exists(beside)
                ? asker.LoadFromAssemblyPath(beside)
                : null;
        using var stream = new MemoryStream(image);
        var types = context.LoadFromStream(stream).GetExportedTypes();
        var type = Array.Find(types, type => type.FullName == name) ?? throw new InputException(
            $"{path} has no public type '{name}'.{Spelling.Hint(name, types.Select(type => type.FullName!))}");
        return type.IsAssignableTo(typeof(IObjective)) && type is { IsAbstract: false, ContainsGenericParameters: false }
            && type.GetConstructor([]) is not null
            ? (type, context)
            : throw new InputException($"{name} must implement {typeof(IObjective)} and have a public constructor without parameters.");
    }

    private sealed class Instance(IObjective objective, int outputs) : IOutputSource
    {
        private readonly double[] _numbers = new double[outputs];
        private readonly double[][] _outputs = [.. Enumerable.Range(0, outputs).Select(_ => new double[1])];

        public double[][] Evaluate(ReadOnlySpan<double> values)
        {
            Array.Fill(_numbers, double.NaN);
            objective.Evaluate(values, _numbers);
            for (var i = 0; i < _numbers.Length; i++)
            {
                _outputs[i][0] = _numbers[i];
            }

            return _outputs;
        }

        public void Dispose() => (objective as IDisposable)?.Dispose();
    }
}
