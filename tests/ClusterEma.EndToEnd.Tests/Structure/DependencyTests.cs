using System.Text.RegularExpressions;

namespace ClusterEma.EndToEnd.Tests.Structure;

public sealed partial class DependencyTests
{
    private static readonly string[] Layers = ["Core", "Problems", "Storage", "Cluster", "Studies", "Web", "Cli"];

    public static TheoryData<string> Projects => [.. Layers];

    [Fact]
    public void Every_project_has_its_place_among_the_layers() => Assert.Equal(
        Layers.Select(layer => $"ClusterEma.{layer}").Order(),
        Directory.GetDirectories(Repository.PathOf("src")).Select(Path.GetFileName).Order());

    [Theory]
    [MemberData(nameof(Projects))]
    public void A_project_refers_to_no_later_one(string name)
    {
        using var project = new CompiledProject(name);
        var later = Layers.SkipWhile(layer => layer != name).Select(CompiledProject.AssemblyOf);
        Assert.Empty(project.Module.AssemblyReferences.Select(assembly => assembly.Name).Intersect(later));
    }

    [Fact]
    public void Core_uses_no_package_and_no_files_network_console_or_clock()
    {
        Assert.Empty(TouchesOfTheWorld("Core"));
        Assert.Contains("System.IO.File", TouchesOfTheWorld("Problems"));
        Assert.Contains("Akka", TouchesOfTheWorld("Cluster"));
        Assert.Contains("System.Diagnostics.Stopwatch", TouchesOfTheWorld("Cluster"));
    }

    [Theory]
    [MemberData(nameof(Projects))]
    public void The_folders_of_a_project_form_no_cycle(string name)
    {
        using var project = new CompiledProject(name);
        var uses = project.Uses().ToList();
        Assert.Contains(uses, use => FolderOf(use.User) != FolderOf(use.Used));
        var cycles = InCycles(uses);
        Assert.True(cycles.Count == 0, string.Join('\n', cycles));
    }

    [Fact]
    public void A_cycle_through_three_folders_is_found() => Assert.Equal(
        ["A/a uses B/b", "B/b uses C/c", "C/c uses A/z"],
        InCycles([("A/a", "B/b"), ("B/b", "C/c"), ("C/c", "A/z"), ("C/c", "D/d"), ("D/d", "D/e")]));

    [GeneratedRegex(@"^System\.(IO\.(File|Directory|Path$|Pipes)|Net\.|Console|Environment$|DateTime|TimeProvider|Timers\."
        + @"|Diagnostics\.(Stopwatch|Process)|Threading\.(Thread|\w*Timer)$)")]
    private static partial Regex Worldly();

    private static List<string> TouchesOfTheWorld(string name)
    {
        using var project = new CompiledProject(name);
        var packages = project.Module.AssemblyReferences.Select(assembly => assembly.Name)
            .Where(assembly => !assembly.StartsWith("System.", StringComparison.Ordinal));

        // The compiler's iterators ask the environment for the current thread's number.
        var environment = project.Module.GetMemberReferences()
            .Any(member => member.DeclaringType.FullName == "System.Environment" && member.Name != "get_CurrentManagedThreadId");
        var types = project.Module.GetTypeReferences().Select(type => type.FullName)
            .Where(type => Worldly().IsMatch(type) && (environment || type != "System.Environment"));
        return [.. packages, .. types];
    }

    private static string FolderOf(string file) => Path.GetDirectoryName(file)!;

    /// <summary>One example of each use of a folder by another to which there is a way back.</summary>
    private static List<string> InCycles(List<(string User, string Used)> uses)
    {
        var crossings = uses.Where(use => FolderOf(use.User) != FolderOf(use.Used)).ToList();
        var next = crossings.ToLookup(use => FolderOf(use.User), use => FolderOf(use.Used));
        bool Leads(string from, string to, HashSet<string> seen) =>
            from == to || (seen.Add(from) && next[from].Any(f => Leads(f, to, seen)));

        var circular = crossings.Where(use => Leads(FolderOf(use.Used), FolderOf(use.User), []))
            .DistinctBy(use => (FolderOf(use.User), FolderOf(use.Used)));
        return [.. circular.Select(use => $"{use.User} uses {use.Used}").Order()];
    }
}
