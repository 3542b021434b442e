using System.CommandLine;
using ClusterEma.Cli.Exits;
using ClusterEma.Cli.Output;
using ClusterEma.Cli.Parsing;
using ClusterEma.Cluster.Trust;

namespace ClusterEma.Cli.Commands;

/// <summary><c>ema credentials</c>.</summary>
internal sealed class CredentialsCommand : EmaCommand
{
    private readonly Argument<string> _folder = new("folder") { Description = "Where to put them. Existing credentials are kept." };

    public CredentialsCommand()
        : base("credentials", "Create a cluster's certificates and token.", "ema credentials secrets") => Add(_folder);

    public override Task<ExitCode> RunAsync(ParseResult line)
    {
        var given = line.GetRequiredValue(_folder);
        var folder = given.Length > 0 ? Path.GetFullPath(given) : throw new InputException("The folder's name is empty.");
        var created = Credentials.Create(folder);
        StandardStreams.Print(
            line.WantsJson(),
            json =>
            {
                json.WriteStartObject();
                json.WriteString("folder", folder);
                json.WriteBoolean("created", created);
                json.WriteEndObject();
            },
            text => text.WriteLine(Printable.Line(created
                ? $"Created credentials in {folder}. Copy the folder to each node, and name it with --credentials."
                : $"{folder} has credentials already; they are unchanged.")));
        return Task.FromResult(ExitCode.Done);
    }
}
