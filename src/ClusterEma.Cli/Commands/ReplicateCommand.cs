using System.CommandLine;
using ClusterEma.Cli.Exits;
using ClusterEma.Cli.Output;
using ClusterEma.Cli.Parsing;
using ClusterEma.Input;
using ClusterEma.Studies.Papers;
using ClusterEma.Studies.Replication;

namespace ClusterEma.Cli.Commands;

/// <summary><c>ema replicate</c>. A claim that fails is a result, so it does not change the exit code.</summary>
internal sealed class ReplicateCommand : EmaCommand
{
    private const int MostRuns = 1000;

    private readonly Argument<string> _paper = new("paper") { Description = "One of ema, emga, hybrids, seto and mql5." };
    private readonly Option<string> _experiment = new("--experiment") { HelpName = "NAME", Description = "Only this experiment." };
    private readonly Option<string> _runs = new("--runs") { HelpName = "N", Description = "Runs per figure. Default: the paper's." };
    private readonly Option<bool> _quick = new("--quick")
    {
        Description = $"{Replicator.QuickRuns} runs per figure, and without the longest experiments. Budgets stay the paper's.",
    };

    private readonly ThreadsOption _threads;
    private readonly ServiceArguments _service;

    public ReplicateCommand()
        : base(
            "replicate",
            "Rerun a paper's experiments, and set its figures beside ours.",
            "ema replicate mql5",
            "ema replicate seto --quick",
            "ema replicate emga --experiment dispatch --runs 10 --json")
    {
        Add(_paper);
        Add(_experiment);
        Add(_runs);
        Add(_quick);
        _threads = new ThreadsOption(this);
        _service = new ServiceArguments(this, takesStore: false);
    }

    public override async Task<ExitCode> RunAsync(ParseResult line)
    {
        var paper = PaperRegistry.Find(line.GetRequiredValue(_paper));
        var runs = (int?)line.Count(_runs, 1, MostRuns) ?? (line.GetValue(_quick) ? Replicator.QuickRuns : null);
        var threads = _threads.Read(line);
        var experiments = Chosen(line, paper);
        var findings = new List<Findings>();
        await using var host = _service.OpenForTrials(line, threads);
        using var interruption = new Interruption();
        try
        {
            foreach (var experiment in experiments)
            {
                findings.Add(await TrialProgress.WatchAsync(
                    $"{paper.Name} {experiment.Name}",
                    progress => Replicator.RunAsync(experiment, runs, host, progress, interruption.Token)));
            }
        }
        catch (OperationCanceledException) when (interruption.Token.IsCancellationRequested)
        {
            StandardStreams.Error($"Interrupted after {findings.Count} of {Figures.Count(experiments.Length, "experiment")}.");
        }

        StandardStreams.Print(
            line.WantsJson(), json => ReplicationJson.Write(json, paper, findings), text => ReplicationText.Write(text, paper, findings));
        return findings.Count < experiments.Length ? ExitCode.Interrupted : ExitCode.Done;
    }

    private Experiment[] Chosen(ParseResult line, Paper paper)
    {
        if (line.Text(_experiment) is not { } name)
        {
            return [.. paper.Experiments.Select(experiment => experiment.IsLong && line.GetValue(_quick)
                ? experiment with { SkipReason = "It is too long for --quick." }
                : experiment)];
        }

        string[] names = [.. paper.Experiments.Select(experiment => experiment.Name)];
        var chosen = paper.Experiments.FirstOrDefault(experiment => experiment.Name == name)
            ?? throw _experiment.Mistake($"The paper {paper.Name} has no experiment '{name}'.{Spelling.HintOrList(name, names)}");
        return chosen.SkipReason is { } reason ? throw _experiment.Mistake(reason) : [chosen];
    }
}
