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

    private readonly Option<bool> _renew = new("--renew")
    {
        Description = "Replace node.pem with a new certificate of the same authority. Clients need no change.",
        Arity = ArgumentArity.Zero,
    };

    public CredentialsCommand()
        : base("credentials", "Create a cluster's certificates and token.", "ema credentials secrets", "ema credentials secrets --renew")
    {
        Add(_folder);
        Add(_renew);
    }

    public override Task<ExitCode> RunAsync(ParseResult line)
    {
        var given = line.GetRequiredValue(_folder);
        var folder = given.Length > 0 ? Path.GetFullPath(given) : throw new InputException("The folder's name is empty.");
        var (renews, now) = (line.GetValue(_renew), DateTimeOffset.UtcNow);
        var created = !renews && Credentials.Create(folder);
        if (renews)
        {
            Renewal.Renew(folder, now);
        }

        var (expires, warning) = Renewal.Inspect(folder, now);
        var done = renews ? $"Renewed node.pem in {folder}. Copy it to each node, and restart them one by one."
            : created ? $"Created credentials in {folder}. Copy them, except ca.key, to each node, and name them with --credentials."
            : $"{folder} has credentials already; they are unchanged.";
        StandardStreams.Print(
            line.WantsJson(),
            json =>
            {
                json.WriteStartObject();
                json.WriteString("folder", folder);
                json.WriteBoolean("created", created);
                json.WriteBoolean("renewed", renews);
                json.WriteString("expires", expires.UtcDateTime);
                json.WriteEndObject();
            },
            text => text.WriteLine($"{Printable.Line(done)} The certificate is valid until {expires:yyyy-MM-dd}."));
        if (warning is not null)
        {
            StandardStreams.Error(warning);
        }

        return Task.FromResult(ExitCode.Done);
    }
}
