using ClusterEma.Algorithms.Adaptive;
using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Auto;

/// <summary>What the coordinator tells an island of <c>auto</c> before an epoch.</summary>
/// <param name="Campaign">What it does from now on, where that changes.</param>
/// <param name="Consensus">Every part of the variables as the island that trades it has it.</param>
internal sealed record Brief(Campaign? Campaign, double[]? Consensus);

/// <summary>How an island's campaign stands. <paramref name="Best"/> is the best of the campaign's own evaluations.</summary>
internal sealed record CampaignReport(Fitness Best, bool IsFinished, Findings? Findings, double[]? Holding);

/// <summary>An island of <c>auto</c>: it runs whichever campaign the coordinator gave it last.</summary>
internal sealed class Agent(AlgorithmSetup setup) : Algorithm(setup)
{
    private readonly AlgorithmSetup _setup = setup;
    private Campaign? _campaign;
    private Algorithm? _current;
    private Fitness _best = Fitness.Failed;
    private long _startedAt;

    // Waits for the end of a batch. Every epoch brings a new one, so it is saved only inside one.
    private double[]? _consensus;

    public override Points Asked => Current.Asked;

    public override bool IsFinished => _current?.IsFinished ?? true;

    private Algorithm Current => _current ?? throw new InvalidOperationException("The island has no campaign.");

    public void Follow(Brief brief)
    {
        if (brief.Campaign is { } campaign)
        {
            (_campaign, _current, _best, _startedAt) = (campaign, campaign.Create(_setup), Fitness.Failed, Spent);
        }

        _consensus = brief.Consensus;
    }

    /// <summary>Lets go of the campaign's rows, ahead of a brief that brings the next.</summary>
    public void EndCampaign() => (_campaign, _current) = (null, null);

    public CampaignReport Report() => new(
        _best,
        IsFinished,
        (_current as Survey)?.Findings,
        _campaign?.Parts > 1 && _current is OscillatingMarket { LeaderFitness.IsFailed: false } market ? [.. market.Leader] : null);

    /// <summary>
    /// A population that hears of a better point too early gives up its own search, so most of a campaign is spent alone.
    /// </summary>
    public override void Welcome(Evaluated migrant)
    {
        if (_campaign is { Parts: 1 } && Spent > _startedAt && Spent - _startedAt >= _setup.Settings["isolation"] * _campaign.Budget)
        {
            Current.Welcome(migrant);
        }
    }

    public override void Persist(Archive archive)
    {
        base.Persist(archive);
        archive.Value(ref _best);
        archive.Value(ref _startedAt);
        archive.Optional(ref _campaign, Campaign.Persist);
        _current = archive.IsRestoring ? _campaign?.Create(_setup) : _current;
        _current?.Persist(archive);
    }

    public void PersistBrief(Archive archive)
    {
        var consensus = _consensus ?? [];
        archive.Array(ref consensus);
        _consensus = consensus.Length > 0 ? consensus : null;
    }

    protected override void Propose()
    {
        if (_consensus is not null)
        {
            (_current as OscillatingMarket)?.Join(_consensus);
            _consensus = null;
        }

        Current.Ask();
    }

    protected override void Learn(ReadOnlySpan<Fitness> fitness)
    {
        foreach (var one in fitness)
        {
            _best = one.Beats(_best) ? one : _best;
        }

        Current.Tell(fitness, Answers);
    }
}
