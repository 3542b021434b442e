using ClusterEma.Cli.Commands;
using ClusterEma.Cli.Exits;
using ClusterEma.Cli.Parsing;

EmaCommand[] commands =
[
    new RunCommand(), new ResumeCommand(), new RunsCommand(), new ShowCommand(), new CancelCommand(), new DeleteCommand(),
    new StudyCommand(), new ReplicateCommand(),
    new ReportCommand(),
    new EvalCommand(), new ListCommand(), new NodeCommand(), new CredentialsCommand(), new StatusCommand(),
    new DashboardCommand(),
];
return (int)await Failures.GuardAsync(() => CommandLine.RunAsync(args, commands));
