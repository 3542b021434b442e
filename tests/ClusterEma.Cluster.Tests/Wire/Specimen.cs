using System.Collections;
using System.Reflection;
using System.Runtime.CompilerServices;
using Akka.Actor;
using ClusterEma.Cluster.Wire;

namespace ClusterEma.Cluster.Tests.Wire;

/// <summary>Makes a value of any type that may cross the wire, with every field filled.</summary>
internal sealed class Specimen(int seed, IActorRef actor)
{
    private const int Deepest = 8;
    private static readonly double[] Awkward =
        [-0.0, double.Epsilon, double.NegativeInfinity, double.MaxValue, 0.1, BitConverter.Int64BitsToDouble(0x7FF8_0000_0000_0123)];

    private readonly Random _random = new(seed);

    /// <summary>Every type and leaf of a value, doubles as their bits.</summary>
    public static IEnumerable<object?> Leaves(object? value) => value switch
    {
        double number => [BitConverter.DoubleToInt64Bits(number)],
        null or string or Enum or IActorRef => [value],
        _ when value.GetType().IsPrimitive => [value],
        IEnumerable items => items.Cast<object>().SelectMany(Leaves).Prepend(value.GetType()),
        _ => Fields(value.GetType()).SelectMany(field => Leaves(field.GetValue(value))).Prepend(value.GetType()),
    };

    public object? Of(Type type, int depth = 0) => type switch
    {
        _ when depth > Deepest && !type.IsValueType => null,
        _ when type == typeof(IActorRef) => actor,
        _ when type == typeof(string) => $"größe 数 {_random.Next()}",
        _ when type == typeof(double) => _random.GetItems(Awkward, 1)[0],
        _ when type == typeof(DateTimeOffset) => DateTimeOffset.UnixEpoch.AddTicks(_random.Next()),
        _ when type == typeof(DateTime) => DateTime.UnixEpoch.AddTicks(_random.Next()),
        _ when Nullable.GetUnderlyingType(type) is { } inner => _random.Next(3) == 0 ? null : Of(inner, depth),
        { IsEnum: true } => Enum.GetValues(type).GetValue(_random.Next(Enum.GetValues(type).Length)),
        { IsPrimitive: true } => Convert.ChangeType(_random.Next(100), type, null),
        { IsArray: true } => ArrayOf(type.GetElementType()!, depth),
        { IsAbstract: true } => Of(_random.GetItems(AllowList.Kinds(type).ToArray(), 1)[0], depth),
        _ when type.GetInterface("IEnumerable`1") is { } items =>
            Activator.CreateInstance(type, ArrayOf(items.GenericTypeArguments[0], depth)),
        _ => Filled(type, depth),
    };

    private static IEnumerable<FieldInfo> Fields(Type? type) => type is null
        ? []
        : type.GetFields(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic).Union(Fields(type.BaseType));

    private Array ArrayOf(Type item, int depth)
    {
        var array = Array.CreateInstance(item, _random.Next(4));
        for (var index = 0; index < array.Length; index++)
        {
            array.SetValue(Of(item, depth + 1), index);
        }

        return array;
    }

    private object Filled(Type type, int depth)
    {
        var value = RuntimeHelpers.GetUninitializedObject(type);
        foreach (var field in Fields(type))
        {
            field.SetValue(value, Of(field.FieldType, depth + 1));
        }

        return value;
    }
}
