using ClusterEma.Cli.Commands;
using ClusterEma.Cli.Exits;
using ClusterEma.Cli.Parsing;

return (int)await Failures.GuardAsync(() => CommandLine.RunAsync(args, [new RunCommand(), new EvalCommand(), new ListCommand()]));
