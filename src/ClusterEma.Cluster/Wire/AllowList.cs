using System.Collections.Frozen;
using System.Reflection;
using System.Text.RegularExpressions;
using Akka.Actor;
using ClusterEma.Cluster.Protocol;
using Hyperion;

namespace ClusterEma.Cluster.Wire;

/// <summary>The types that may be made from a peer's bytes: the messages and whatever their fields reach.</summary>
internal sealed partial class AllowList : ITypeFilter
{
    private const BindingFlags OwnFields = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;
    private static readonly Lazy<AllowList> Shared = new(() => new(Kinds(typeof(IWireMessage))));

    private readonly HashSet<Type> _types = [];
    private readonly FrozenSet<string> _names;

    /// <exception cref="InvalidOperationException">A message has a member that could hold a type unknown here.</exception>
    public AllowList(IEnumerable<Type> messages)
    {
        foreach (var message in messages)
        {
            Reach(message, message.Name);
        }

        _names = _types.Select(type => WithoutVersions(type.AssemblyQualifiedName!)).ToFrozenSet(StringComparer.Ordinal);
    }

    public static AllowList OfMessages => Shared.Value;

    /// <summary>The concrete types that are a <paramref name="type"/>, in its own assembly.</summary>
    public static IEnumerable<Type> Kinds(Type type) =>
        type.Assembly.GetTypes().Where(kind => !kind.IsAbstract && type.IsAssignableFrom(kind));

    /// <summary>Compares text, because resolving a name would already load the assembly that it names.</summary>
    public bool IsAllowed(string typeName) => _names.Contains(WithoutVersions(typeName));

    private static string WithoutVersions(string name) => Versions().Replace(name, "");

    // Hyperion writes ",%core%" for the version of the runtime's own library.
    [GeneratedRegex(@",%core%|, (Version|Culture|PublicKeyToken)=[\w.]+")]
    private static partial Regex Versions();

    private void Reach(Type type, string place)
    {
        if (type == typeof(IActorRef))
        {
            _types.Add(typeof(ActorRefBase.Surrogate));
            return;
        }

        if (type == typeof(object) || type.ContainsGenericParameters || type.IsAssignableTo(typeof(Delegate))
            || type.IsAssignableTo(typeof(Exception)) || (type.IsAbstract && type.IsVisible))
        {
            throw new InvalidOperationException(
                $"{place} cannot cross the wire: a {type} could be anything. Use a sealed type or an array.");
        }

        if (!_types.Add(type) || type.IsPrimitive || type.IsEnum || type == typeof(string))
        {
            return;
        }

        foreach (var (part, name) in Parts(type))
        {
            Reach(part, place + name);
        }
    }

    private static IEnumerable<(Type Type, string Name)> Parts(Type type)
    {
        if (type.IsArray)
        {
            return [(type.GetElementType()!, "[]")];
        }

        // Hyperion writes a collection's items, not its fields.
        if (type.IsGenericType && type.Namespace?.StartsWith("System.Collections", StringComparison.Ordinal) == true)
        {
            var items = type.GetInterfaces().Where(face => face.IsGenericType && face.GetGenericTypeDefinition() == typeof(IEnumerable<>));
            return items.Select(face => (face.GenericTypeArguments[0], "[]"));
        }

        return type.IsSealed ? Fields(type) : Fields(type).Concat(Kinds(type).Select(kind => (kind, "")));
    }

    private static IEnumerable<(Type Type, string Name)> Fields(Type? type) => type is null
        ? []
        : type.GetFields(OwnFields).Select(field => (field.FieldType, "." + field.Name.Split('>')[0].TrimStart('<')))
            .Concat(Fields(type.BaseType));
}
