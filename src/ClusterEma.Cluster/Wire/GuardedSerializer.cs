using System.Runtime.Serialization;
using Akka.Actor;
using Akka.Event;
using Akka.Serialization;

namespace ClusterEma.Cluster.Wire;

/// <summary>A serializer that may refuse. Its manifests are plain text, or Akka would load the type that one names.</summary>
internal abstract class GuardedSerializer(ExtendedActorSystem owner) : SerializerWithStringManifest(owner)
{
    private const int LongestReason = 400;

    /// <summary>Logs the refusal, and returns the one kind of exception after which Akka keeps the connection.</summary>
    protected SerializationException Refuse(string reason)
    {
        var printable = string.Concat(reason.Take(LongestReason).Select(letter => char.IsControl(letter) ? ' ' : letter));
        system.Log.Warning("Refused a message: {0}", printable);
        return new SerializationException(printable);
    }

    protected SerializationException RefuseType(string? name) => Refuse($"{name} is not a type that nodes exchange.");
}
