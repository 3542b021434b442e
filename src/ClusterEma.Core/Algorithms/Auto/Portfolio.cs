using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Auto;

/// <summary>
/// The coordinator's side of <c>auto</c>. It takes campaigns from the <see cref="Strategy"/> a stage at a time, gives each to a free
/// island, and divides an epoch so that those under way end together. What a finished or stalled campaign leaves goes to the next stage.
/// </summary>
internal sealed class Portfolio(Strategy strategy, int islands, int dimension)
{
    private readonly List<Campaign> _waiting = [];
    private readonly Campaign?[] _campaigns = new Campaign?[islands];
    private readonly long[] _spent = new long[islands];
    private double[] _consensus = [];

    public Tactic TacticOf(int island) => _campaigns[island]?.Tactic ?? Tactic.None;

    /// <summary>Takes one island's part in the epoch that has ended.</summary>
    public void Take(int island, long evaluations, CampaignReport report)
    {
        if (_campaigns[island] is not { } campaign || evaluations == 0)
        {
            return;
        }

        if (report.Holding is { } holding)
        {
            var patch = campaign.PatchOf(dimension);
            _consensus = _consensus.Length == 0 ? [.. holding] : [.. _consensus];
            holding.AsSpan(patch.First, patch.Count).CopyTo(_consensus.AsSpan(patch.First));
        }

        _spent[island] += evaluations;
        if (report.IsFinished || _spent[island] >= campaign.Budget)
        {
            strategy.Review(campaign, report);
            (_campaigns[island], _spent[island]) = (null, 0);
        }
    }

    /// <summary>Gives every free island something to do, where the stage has more.</summary>
    /// <param name="spent">The evaluations so far.</param>
    /// <param name="remaining">Those that are left, or null without a budget.</param>
    /// <param name="best">The run's best point.</param>
    public void Assign(long spent, long? remaining, Evaluated? best)
    {
        if (_waiting.Count == 0 && _campaigns.All(campaign => campaign is null))
        {
            // Parts that were traded apart have never been evaluated together.
            var merged = _consensus.Length > 0 ? new Evaluated(_consensus, [], Fitness.Failed) : null;
            _waiting.AddRange(strategy.NextStage(spent, remaining, best, merged));
            _consensus = [];
        }

        for (var island = 0; island < islands && _waiting.Count > 0; island++)
        {
            if (_campaigns[island] is null)
            {
                _campaigns[island] = _waiting[0];
                _waiting.RemoveAt(0);
            }
        }
    }

    /// <summary>Each island's part of an epoch of at most <paramref name="total"/> evaluations.</summary>
    public long[] Allowances(long total)
    {
        long[] left = [.. _campaigns.Select((campaign, island) => (campaign?.Budget ?? 0) - _spent[island])];
        var (sum, before, given) = (left.Sum(), 0L, 0L);
        for (var island = 0; island < islands && sum > total; island++)
        {
            before += left[island];
            left[island] = (long)((Int128)before * total / sum) - given;
            given += left[island];
        }

        return left;
    }

    public Brief BriefFor(int island) => new(
        _spent[island] == 0 ? _campaigns[island] : null, _campaigns[island]?.Parts > 1 && _consensus.Length > 0 ? _consensus : null);

    public void Persist(Archive archive)
    {
        strategy.Persist(archive);
        archive.Items(_waiting, Campaign.Persist);
        archive.Values<long>(_spent);
        archive.Array(ref _consensus);
        for (var island = 0; island < islands; island++)
        {
            archive.Optional(ref _campaigns[island], Campaign.Persist);
        }
    }
}
