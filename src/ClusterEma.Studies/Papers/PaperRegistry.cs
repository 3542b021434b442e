using ClusterEma.Input;
using ClusterEma.Studies.Replication;

namespace ClusterEma.Studies.Papers;

/// <summary>Every paper that can be replicated.</summary>
internal static class PaperRegistry
{
    public static IReadOnlyList<Paper> All { get; } =
        [EmaPaper.Create(), EmgaPaper.Create(), HybridsPaper.Create(), SetoPaper.Create(), Mql5Article.Create()];

    public static Paper Find(string name) =>
        All.FirstOrDefault(paper => paper.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
        ?? throw new InputException($"There is no paper named '{name}'.{Spelling.HintOrList(name, [.. All.Select(paper => paper.Name)])}");
}
