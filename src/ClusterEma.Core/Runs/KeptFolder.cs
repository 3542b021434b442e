namespace ClusterEma;

/// <summary>The working folder of one evaluation of a program, which was kept for its user to look into and to delete.</summary>
public sealed record KeptFolder
{
    internal KeptFolder(string path, string? node, string? failure) => (Path, Node, Failure) = (path, node, failure);

    /// <summary>Its full path, on the machine that made the evaluation.</summary>
    public string Path { get; }

    /// <summary>The address of the cluster's node that has it; null in a local run.</summary>
    public string? Node { get; }

    /// <summary>Why the evaluation failed; null for that of the best point.</summary>
    public string? Failure { get; }

    internal string Place => Node is null ? Path : $"{Path} on node {Node}";
}
