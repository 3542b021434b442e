using Akka.Actor;
using Akka.Serialization;
using ClusterEma.Cluster.Protocol;
using Hyperion.Internal;

namespace ClusterEma.Cluster.Wire;

/// <summary>A message that is already serialized. It arrives as the message itself.</summary>
internal sealed record Packed(byte[] Bytes);

/// <summary>Hyperion behind the <see cref="AllowList"/>.</summary>
internal sealed class WireSerializer(ExtendedActorSystem owner) : GuardedSerializer(owner)
{
    // Only the constructor's filter works: Akka ignores the one of HyperionSerializerSetup, and allowed-types refuses listed types too.
    private readonly HyperionSerializer _hyperion = new(owner, new HyperionSerializerSettings(
        preserveObjectReferences: false,
        versionTolerance: false,
        knownTypesProvider: null,
        packageNameOverrides: [],
        surrogates: [],
        disallowUnsafeType: true,
        typeFilter: AllowList.OfMessages));

    public override int Identifier => _hyperion.Identifier;

    public override string Manifest(object o) => "";

    public override byte[] ToBinary(object obj)
    {
        try
        {
            return obj is Packed packed ? packed.Bytes : _hyperion.ToBinary(obj);
        }
        catch (EvilDeserializationException unlisted)
        {
            throw RefuseType(unlisted.BadTypeString);
        }
    }

    public override object FromBinary(byte[] bytes, string manifest)
    {
        object? message;
        try
        {
            message = _hyperion.FromBinary(bytes, typeof(object));
        }
        catch (Exception error)
        {
            throw error.GetBaseException() is EvilDeserializationException unlisted
                ? RefuseType(unlisted.BadTypeString)
                : Refuse($"its {bytes.Length} bytes cannot be read. Do all nodes run the same version? {error.Message}");
        }

        return message as IWireMessage ?? throw RefuseType(message?.GetType().FullName ?? "null");
    }
}
