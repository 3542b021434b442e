using Akka.Actor;

namespace ClusterEma.Cluster.Protocol;

/// <summary>How this project's actors are made.</summary>
internal static class Actors
{
    /// <summary>Where islands run, away from the coordinator and the heartbeats.</summary>
    public const string SearchDispatcher = "ema.search-dispatcher";

    /// <summary>Where an attempt closes one epoch and opens the next.</summary>
    public const string EpochDispatcher = "ema.epoch-dispatcher";

    /// <summary>Props from a delegate: Akka's own overload compiles an expression tree and finds the constructor by reflection.</summary>
    public static Props Props<TActor>(Func<TActor> create)
        where TActor : ActorBase =>
        Akka.Actor.Props.CreateBy(new Producer<TActor>(create)).WithDeploy(Deploy.Local);

    private sealed class Producer<TActor>(Func<TActor> create) : IIndirectActorProducer
        where TActor : ActorBase
    {
        public Type ActorType => typeof(TActor);

        public ActorBase Produce() => create();

        public void Release(ActorBase actor)
        {
        }
    }
}
