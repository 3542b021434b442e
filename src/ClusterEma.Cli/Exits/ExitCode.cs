namespace ClusterEma.Cli.Exits;

/// <summary>What a script learns from the end of the process.</summary>
internal enum ExitCode
{
    Done = 0,
    Failure = 1,
    BadInput = 2,
    Infeasible = 3,
    Interrupted = 130,
}
