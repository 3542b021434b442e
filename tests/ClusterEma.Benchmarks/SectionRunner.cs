namespace ClusterEma.Benchmarks;

/// <summary>Runs the parts of a benchmark that the command line names.</summary>
internal static class SectionRunner
{
    /// <summary>Prints the named sections, or all of them, and gives the exit code.</summary>
    public static async Task<int> PrintAsync(Dictionary<string, Func<Task>> sections, string[] names)
    {
        if (names.FirstOrDefault(name => !sections.ContainsKey(name)) is { } unknown)
        {
            Console.Error.WriteLine($"There is no section '{unknown}'. Known: {string.Join(", ", sections.Keys)}.");
            return 2;
        }

        foreach (var name in names.Length > 0 ? names : [.. sections.Keys])
        {
            await sections[name]();
        }

        return 0;
    }
}
