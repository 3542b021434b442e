using ClusterEma.Cli;
using ClusterEma.Cli.Commands;
using ClusterEma.Cli.Exits;
using ClusterEma.Cli.Parsing;

using var profile = StartUpProfile.For(args);
EmaCommand[] commands =
[
    new InitCommand(),
    new RunCommand(), new ResumeCommand(), new RunsCommand(), new ShowCommand(), new CancelCommand(), new DeleteCommand(),
    new StudyCommand(), new ReplicateCommand(),
    new ExplainCommand(), new ReportCommand(), new ExportCommand(),
    new CheckCommand(), new EvalCommand(), new ListCommand(), new NodeCommand(), new CredentialsCommand(), new StatusCommand(),
    new DashboardCommand(),
];
return (int)Failures.GuardAsync(() => CommandLine.RunAsync(args, commands)).GetAwaiter().GetResult();
