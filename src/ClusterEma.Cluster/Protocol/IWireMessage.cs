namespace ClusterEma.Cluster.Protocol;

/// <summary>A message of this project that may travel between nodes. Only these, what they hold, and Akka's own are deserialized.</summary>
internal interface IWireMessage;
