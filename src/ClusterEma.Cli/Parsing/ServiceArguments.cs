using System.CommandLine;
using ClusterEma.Cli.Output;
using ClusterEma.Cluster.Hosting;
using ClusterEma.Cluster.Service;
using ClusterEma.Cluster.Trust;
using ClusterEma.Studies.Trials;
using ClusterEma.Web.Client;

namespace ClusterEma.Cli.Parsing;

/// <summary>An open service, and what closes it.</summary>
internal sealed record OpenService(IRunService Runs, IAsyncDisposable Lifetime, bool IsCluster) : IAsyncDisposable
{
    public ValueTask DisposeAsync() => Lifetime.DisposeAsync();
}

/// <summary>The options that say where runs are: in a store, or on a cluster.</summary>
internal sealed class ServiceArguments
{
    public const string CredentialsVariable = "EMA_CREDENTIALS";
    private const string ClusterVariable = "EMA_CLUSTER";

    // A question outlasts a change of coordinator, and a run a restart of every node.
    private static readonly TimeSpan QuestionPatience = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan RunPatience = TimeSpan.FromMinutes(2);

    private readonly Option<string> _store = StoreOption();

    private readonly Option<string> _cluster = new("--cluster")
    {
        HelpName = "URL[,URL…]",
        Description = $"The HTTP address of one or more nodes of a cluster. Default: {ClusterVariable}.",
    };

    private readonly Option<string> _credentials = new("--credentials")
    {
        HelpName = "DIR",
        Description = $"The cluster's credentials, for an https URL. Default: {CredentialsVariable}.",
    };

    public ServiceArguments(Command command, bool takesStore = true)
    {
        if (takesStore)
        {
            command.Add(_store);
        }

        command.Add(_cluster);
        command.Add(_credentials);
    }

    public static Option<string> StoreOption() => new("--store")
    {
        HelpName = "FILE|postgres://…",
        Description = "Where runs are kept. Default: EMA_STORE, or a SQLite file in your data folder.",
    };

    public bool NamesCluster(ParseResult line) => Urls(line) is not null;

    /// <summary>For a command that asks one question.</summary>
    public OpenService Open(ParseResult line) => Open(line, null, QuestionPatience);

    /// <summary>For a command that follows a run.</summary>
    public OpenService OpenToRun(ParseResult line, int? threads, Func<Problem, Problem>? prepare = null) =>
        Open(line, threads, RunPatience, prepare);

    /// <summary>For many runs. They are stored for good only where the command line names a store.</summary>
    public ITrialHost OpenForTrials(ParseResult line, int? threads)
    {
        if (!NamesCluster(line) && line.GetResult(_store) is null && line.GetResult(_credentials) is null)
        {
            return new LocalHost(threads ?? Environment.ProcessorCount);
        }

        var service = OpenToRun(line, threads);
        return new ServiceHost(service.Runs, service, keeps: !service.IsCluster);
    }

    /// <summary>Advice to run <paramref name="command"/> on the same runs. It leaves out the values, which may hold a password.</summary>
    public string Advise(ParseResult line, string command)
    {
        Option[] flags = [_store, _cluster, _credentials];
        string[] given = [.. flags.Where(flag => line.GetResult(flag) is not null).Select(flag => flag.Name)];
        return $"`ema {command}`{(given.Length > 0 ? $" with the same {string.Join(" and ", given)}" : "")}";
    }

    // A method of its own, so that a local run never loads the web assembly.
    private static OpenService Connect(string urls, string? folder, TimeSpan patience)
    {
        var credentials = folder is null ? null : Credentials.LoadClient(folder);
        var client = new ClusterClient(new ClientSettings(urls, credentials) { Patience = patience, Notify = StandardStreams.Error });
        return new OpenService(client, client, IsCluster: true);
    }

    private OpenService Open(ParseResult line, int? threads, TimeSpan patience, Func<Problem, Problem>? prepare = null)
    {
        if (Urls(line) is { } urls)
        {
            return Connect(urls, line.Text(_credentials, CredentialsVariable), patience);
        }

        if (line.Text(_credentials) is not null)
        {
            throw _credentials.Mistake("It needs --cluster.");
        }

        var local = LocalService.Open(line.Text(_store), threads, prepare);
        return new OpenService(local, local, IsCluster: false);
    }

    private string? Urls(ParseResult line) =>
        line.GetResult(_store) is null ? line.Text(_cluster, ClusterVariable)
        : line.GetResult(_cluster) is null ? null
        : throw new InputException("--store and --cluster exclude each other: a cluster keeps its runs in its nodes' store.");
}
