using ClusterEma.State;

namespace ClusterEma.Runs;

/// <summary>Who saved a state: the build, and the revision of each part that decides the run's path or what the state holds.</summary>
internal sealed record Stamp(string Build, IReadOnlyDictionary<string, int> Revisions)
{
    /// <summary>
    /// Raised like an algorithm's, for a change to what all algorithms share: the island's step, epochs, migration or seeds.
    /// </summary>
    public const int EngineRevision = 1;

    private const string FirstBuild = "the first release";

    /// <summary>The library's own build, for a state that is saved without the rest of the product.</summary>
    public static string CoreBuild =>
        $"ClusterEma.Core {typeof(Stamp).Assembly.GetName().Version!.ToString(3)}+{$"{typeof(Stamp).Module.ModuleVersionId:N}"[..10]}";

    /// <summary>One number that rises whenever a part's revision does.</summary>
    public int Sum => Revisions.Values.Sum();

    public static Stamp Of(RunPlan plan, string build)
    {
        var revisions = new SortedDictionary<string, int>(StringComparer.Ordinal) { ["the engine"] = EngineRevision };
        foreach (var algorithm in plan.Algorithms)
        {
            revisions[$"the algorithm '{algorithm.Name}'"] = algorithm.Revision;
            revisions[$"the scheduler '{algorithm.Scheduler.Name}'"] = algorithm.Scheduler.Revision;
        }

        return new(build, revisions);
    }

    /// <summary>Format 1 has no stamp. In it, every part has revision 1.</summary>
    public static Stamp First(RunPlan plan) => new(FirstBuild, Of(plan, "").Revisions.ToDictionary(part => part.Key, _ => 1));

    public static Stamp Read(Archive archive, RunPlan plan)
    {
        if (archive.Format() == 1)
        {
            return First(plan);
        }

        var (build, revisions) = (Text(archive, null), new Dictionary<string, int>());
        for (var count = archive.Count(0); count > 0; count--)
        {
            revisions[Text(archive, null)] = archive.Count(0);
        }

        return new(build, revisions);
    }

    public void Write(Archive archive)
    {
        archive.Format();
        Text(archive, Build);
        archive.Count(Revisions.Count);
        foreach (var (part, revision) in Revisions)
        {
            Text(archive, part);
            archive.Count(revision);
        }
    }

    /// <summary>What to tell the user where today's search cannot go on from the saved one's state. Null where it can.</summary>
    /// <exception cref="InputException">A part has a later revision than this build knows.</exception>
    public string? ChangesUntil(RunPlan today)
    {
        var changed = Of(today, "").Revisions.Where(part => Revisions.GetValueOrDefault(part.Key) != part.Value).ToList();
        if (changed.Find(part => Revisions.GetValueOrDefault(part.Key) > part.Value) is { Key: not null } later)
        {
            throw new InputException(
                $"The run was saved by {Build}, in which {later.Key} has revision {Revisions[later.Key]}. This build has revision "
                + $"{later.Value}. Go on with that build or a later one.");
        }

        return changed.Count == 0
            ? null
            : $"The run was saved by {Build}, and {string.Join(" and ", changed.Select(part => part.Key))} "
                + $"{(changed.Count == 1 ? "has" : "have")} changed since. It keeps its best points, history and count, and goes on from "
                + "them with today's search, so its seed alone does not repeat it.";
    }

    private static string Text(Archive archive, string? text)
    {
        archive.Text(ref text);
        return text ?? "";
    }
}
