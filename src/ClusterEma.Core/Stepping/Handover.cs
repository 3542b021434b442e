using ClusterEma.Islands;
using ClusterEma.Runs;
using ClusterEma.State;

namespace ClusterEma.Stepping;

/// <summary>
/// All that another search needs to go on with a saved <see cref="AskTell"/>, without the state of the one that saved it.
/// </summary>
/// <param name="Tally">The run so far, with its unfinished epoch.</param>
/// <param name="Islands">Each island's best points.</param>
/// <param name="HandedOut">The values of the points that wait to be told.</param>
internal sealed record Handover(RunTally Tally, List<KeptPoints> Islands, List<double[]> HandedOut)
{
    public void Persist(Archive archive)
    {
        Tally.Persist(archive);
        archive.Items(Islands, KeptPoints.Persist);
        archive.Items(HandedOut, (each, values) =>
        {
            values ??= [];
            each.Array(ref values);
            return values;
        });
    }

    /// <summary>Takes the evaluations of the points that were handed out, as the first island takes starting points.</summary>
    public Handover Answered(Problem problem, RunPlan plan, BatchRunner answer)
    {
        var island = (plan with { StartingPoints = HandedOut, Known = [] }).CreateIsland(problem, 0);
        island.BeginEpoch(new(HandedOut.Count), []);
        island.Advance(answer);
        Tally.Add([island.Report(), .. new IslandReport?[plan.Islands - 1]], _ => 0, HandedOut);
        return new(Tally, [Islands[0] with { Best = [.. Islands[0].Best, .. island.Kept.Best] }, .. Islands.Skip(1)], []);
    }
}
