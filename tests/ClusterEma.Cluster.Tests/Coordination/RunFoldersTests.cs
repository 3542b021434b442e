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

        Assert.Equal(["a"], Add(folders, "a", 2).In(ResultAt(2)).Folders.Select(folder => folder.Path));
        Assert.Equal(["a"], Add(folders, "b", 3).In(ResultAt(2)).Folders.Select(folder => folder.Path));
        Assert.Empty(Add(folders, "c", 1).In(ResultAt(2)).Folders);
        folders.Add(new("d", null, null), [1], new Fitness(5, 0), isRecheck: true);
        Assert.Equal("d", Assert.Single(folders.In(ResultAt(1)).Folders).Path);
    }

    [Fact]
    public void A_resumed_run_knows_its_folders_and_prefers_its_new_failures()
    {
        var folders = new RunFolders(Line, ResultAt(2) with { Folders = [new("best", null, null), new("old", null, "crash")] });

        Add(folders, "worse", 3);
        Array.ForEach(["a", "a", "b", "c", "d"], name => folders.Add(new(name, null, "crash"), [0], Fitness.Failed, isRecheck: false));

        Assert.Equal(["best", "a", "b", "c"], folders.In(ResultAt(2)).Folders.Select(folder => folder.Path));
    }

    private static RunFolders Add(RunFolders folders, string path, double x)
    {
        folders.Add(new(path, null, null), [x], new Fitness(x, 0), isRecheck: false);
        return folders;
    }

    private static RunResult ResultAt(double x) => new() { Best = Solution.At(Line, [x], out _) };
}
