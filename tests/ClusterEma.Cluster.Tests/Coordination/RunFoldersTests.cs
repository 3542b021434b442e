using ClusterEma.Cluster.Coordination;
using ClusterEma.Model;

namespace ClusterEma.Cluster.Tests.Coordination;

public sealed class RunFoldersTests
{
    private static readonly Problem Line = Problem.Minimize(x => x["x"], Variable.Continuous("x", 0, 9));

    [Fact]
    public void The_best_folder_is_that_of_the_result_s_point_and_a_second_evaluation_replaces_the_first()
    {
        var folders = new RunFolders(Line, null);

        Assert.Null(Add(folders, "a", 2));
        Assert.Null(Add(folders, "a", 2));
        Assert.Equal("b", Add(folders, "b", 3));
        Assert.Equal("a", Add(folders, "c", 1));
        Assert.Empty(folders.In(ResultAt(2)).Folders);
        Assert.Equal("c", folders.End(ResultAt(2))?.Path);
        Assert.Equal("c", folders.Add(new("d", null, null), [1], new Fitness(5, 0), isRecheck: true)?.Path);
        Assert.Equal("d", Assert.Single(folders.In(ResultAt(1)).Folders).Path);
    }

    [Fact]
    public void A_resumed_run_knows_its_folders_and_prefers_its_new_failures()
    {
        var folders = new RunFolders(Line, ResultAt(2) with { Folders = [new("best", null, null), new("old", null, "crash")] });

        Assert.Equal("worse", Add(folders, "worse", 3));
        var unwanted = "abcd".Select(name => folders.Add(new($"{name}", null, "crash"), [0], Fitness.Failed, isRecheck: false)?.Path);

        Assert.Equal([null, null, "old", "d"], unwanted.ToList());
        Assert.Equal(["best", "a", "b", "c"], folders.In(ResultAt(2)).Folders.Select(folder => folder.Path));
    }

    private static string? Add(RunFolders folders, string path, double x) =>
        folders.Add(new(path, null, null), [x], new Fitness(x, 0), isRecheck: false)?.Path;

    private static RunResult ResultAt(double x) => new() { Best = Solution.At(Line, [x], out _) };
}
